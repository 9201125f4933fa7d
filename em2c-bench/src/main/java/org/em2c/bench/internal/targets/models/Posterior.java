package org.em2c.bench.internal.targets.models;

import java.util.List;
import java.util.Optional;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Target;
import org.em2c.bench.internal.targets.Analytic;
import org.em2c.bench.internal.targets.reference.Reference;
import org.em2c.bench.internal.targets.reference.Referenced;
import org.em2c.bench.internal.targets.reference.References;
import org.em2c.core.internal.text.Hash;
import org.jspecify.annotations.Nullable;

/** A model's posterior, which may be joined with its reference. */
interface Posterior extends Analytic, KnownPrior {
    /** Computes the reference, or returns nothing where the computation cannot be trusted. */
    Optional<Reference> computeReference();

    /** Returns a hash of the data and the prior. */
    String fingerprint();

    /** Returns this posterior with a reference that is computed when first used. It suits data that a seed has made. */
    default Target withLazyReference() {
        return new WithReference(this, References.lazy(new Key(getClass(), fingerprint()), this::computeReference));
    }

    /**
     * Returns this posterior with its reference if that is reliable, and otherwise without one. A user's data may be of
     * any difficulty, and only the computation tells.
     */
    default Target withReferenceIfReliable() {
        return References.find(new Key(getClass(), fingerprint()), this::computeReference)
                .<Target>map(reference -> new WithReference(this, reference))
                .orElse(this);
    }

    record Key(Class<?> model, String fingerprint) {}

    record WithReference(Posterior posterior, Reference reference) implements Analytic, KnownPrior, Referenced {
        @Override
        public int dimension() {
            return posterior.dimension();
        }

        @Override
        public List<String> names() {
            return posterior.names();
        }

        @Override
        public Proposal prior() {
            return posterior.prior();
        }

        @Override
        public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
            posterior.evaluate(points, logDensity, gradient);
        }
    }

    /** Returns a hash of some arrays. */
    static String hash(double[]... arrays) {
        Hash hash = new Hash();
        for (double[] values : arrays) hash.add(Hash.of(Points.wrap(1, values)));
        return hash.hex();
    }
}
