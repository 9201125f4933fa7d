package org.em2c.bench.internal.targets.models;

import static org.em2c.core.internal.numerics.Elementary.exp;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.em2c.api.Points;
import org.em2c.bench.internal.targets.reference.Reference;
import org.jspecify.annotations.Nullable;

/** The posterior of a centred hierarchical normal model, on the coordinates of its prior. */
record HierarchicalPosterior(Groups data, HierarchicalPrior prior) implements Posterior {
    @Override
    public int dimension() {
        return prior.dimension();
    }

    @Override
    public List<String> names() {
        return Stream.concat(
                        data.labels().stream().map(label -> "theta[" + label + "]"),
                        Stream.of("mu", "log_tau", "log_sigma"))
                .limit(dimension())
                .toList();
    }

    @Override
    public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        prior.evaluate(points, logDensity, gradient);
        int last = dimension() - 1;
        for (int i = 0; i < points.size(); i++) {
            double logSigma = data.errorsKnown() ? 0 : points.get(i, last);
            double precision = exp(-2 * logSigma);
            double squares = 0;
            for (int j = 0; j < data.count(); j++) {
                double gap = data.means()[j] - points.get(i, j);
                squares += data.weights()[j] * gap * gap;
                if (gradient != null) gradient.set(i, j, gradient.get(i, j) + precision * data.weights()[j] * gap);
            }
            logDensity[i] += data.logLikelihoodWithin(logSigma) - precision * squares / 2;
            if (gradient != null && !data.errorsKnown())
                gradient.set(i, last, gradient.get(i, last) + precision * (squares + data.within()) - data.cases());
        }
    }

    @Override
    public Optional<Reference> computeReference() {
        return HierarchicalReference.of(data, prior);
    }

    @Override
    public String fingerprint() {
        return Posterior.hash(data.means(), data.weights(), new double[] {
            data.within(), data.cases(), data.logWeights(), dimension(), prior.mean(), prior.sd(), prior.scale()
        });
    }
}
