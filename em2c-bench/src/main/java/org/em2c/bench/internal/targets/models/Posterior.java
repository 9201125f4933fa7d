package org.em2c.bench.internal.targets.models;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Target;
import org.em2c.bench.internal.csv.DataFrame;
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

    /**
     * Opens a model on a user's file, or else on data that a seed makes. Seeded data have a reference, which is
     * computed when first used. A user's may be of any difficulty, so they get one only if its computation proves
     * reliable.
     */
    static Target open(@Nullable Path data, Supplier<Posterior> seeded, Function<DataFrame, Posterior> read) {
        Posterior posterior = data == null ? seeded.get() : read.apply(Columns.read(data));
        Key key = new Key(posterior.getClass(), posterior.fingerprint());
        if (data == null) return new WithReference(posterior, References.lazy(key, posterior::computeReference));
        return References.find(key, posterior::computeReference)
                .<Target>map(reference -> new WithReference(posterior, reference))
                .orElse(posterior);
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
