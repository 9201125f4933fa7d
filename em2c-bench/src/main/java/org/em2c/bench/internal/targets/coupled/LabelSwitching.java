package org.em2c.bench.internal.targets.coupled;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Differentiable;
import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;
import org.em2c.bench.internal.targets.Abilities;
import org.em2c.bench.internal.targets.Analytic;
import org.em2c.bench.internal.targets.DiagonalNormal;
import org.em2c.bench.internal.targets.Shares;
import org.em2c.bench.internal.targets.reference.ImportanceReference;
import org.em2c.bench.internal.targets.reference.Reference;
import org.em2c.bench.internal.targets.reference.References;
import org.em2c.core.Stages;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * The posterior of the k means of an equal mixture of normals with sd 1, under the prior N(0, 10² I). A seed makes 15
 * observations about each of k centres that lie 5 apart. Every order of the means is a mode.
 */
public record LabelSwitching(
        @Setting(
                help = "Number of means. There are as many modes as orders of them.",
                byDefault = "5",
                min = 2,
                max = 20)
        int dimension,

        @Setting(help = "Seed of the observations.", byDefault = "1")
        long dataSeed)
        implements TargetSource {
    private static final int OBSERVATIONS_EACH = 15;
    private static final double SEPARATION = 5;
    private static final double PRIOR_SD = 10;

    /** Beyond 6! = 720 modes, a sample of the usual size says nothing of their masses, so none are declared. */
    private static final int MOST_MEANS_WITH_MODES = 6;

    @Override
    public Target open() {
        Posterior posterior = new Posterior(this);
        return dimension <= MOST_MEANS_WITH_MODES
                ? posterior
                : Abilities.only(
                        posterior, List.of(Differentiable.class, KnownPrior.class, ExactDraws.class, KnownLogZ.class));
    }

    private static final class Posterior implements Analytic, KnownPrior, ExactDraws, KnownLogZ, KnownModes {
        private final int means;
        private final double[] observations;
        private final DiagonalNormal prior;

        /** The reference of the part of the density where the means increase. The other parts are its mirror images. */
        private final Reference increasing;

        Posterior(LabelSwitching settings) {
            means = settings.dimension();
            prior = DiagonalNormal.round(means, PRIOR_SD);
            RandomStream random =
                    Stages.of(settings.dataSeed()).stage("data", 0).random(0);
            observations = new double[means * OBSERVATIONS_EACH];
            double[] guess = new double[means];
            double[] covariance = new double[means * means];
            for (int k = 0, n = 0; k < means; k++) {
                for (int own = 0; own < OBSERVATIONS_EACH; own++, n++) {
                    observations[n] = SEPARATION * (k - (means - 1) / 2.0) + random.normal();
                    guess[k] += observations[n] / OBSERVATIONS_EACH;
                }
                covariance[k * means + k] = 1.0 / OBSERVATIONS_EACH;
            }
            increasing =
                    References.lazy(settings, () -> ImportanceReference.of(new Increasing(this), guess, covariance));
        }

        @Override
        public int dimension() {
            return means;
        }

        @Override
        public List<String> names() {
            return IntStream.rangeClosed(1, means)
                    .mapToObj(k -> "mu[" + k + "]")
                    .toList();
        }

        @Override
        public Proposal prior() {
            return prior;
        }

        @Override
        public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
            prior.evaluate(points, logDensity, gradient);
            int count = observations.length;
            double constant = -count * (log(means) + LOG_2PI / 2);
            Mixture.Terms terms = new Mixture.Terms(means, count);
            for (int i = 0; i < points.size(); i++) {
                for (int k = 0; k < means; k++) writeLogTerms(points.get(i, k), terms.terms()[k]);
                terms.exponentiate(means, count);
                logDensity[i] += constant + terms.logLikelihood(count);
                if (gradient == null) continue;
                terms.normalise(means, count);
                for (int k = 0; k < means; k++) {
                    double[] shares = terms.terms()[k];
                    double pull = LANES.dot(shares, 0, observations, 0, count) - points.get(i, k) * Weights.sum(shares);
                    gradient.set(i, k, gradient.get(i, k) + pull);
                }
            }
        }

        private void writeLogTerms(double mean, double[] into) {
            for (int n = 0; n < into.length; n++) into[n] = -0.5 * square(observations[n] - mean);
        }

        @Override
        public void draw(RandomStream random, Points into) {
            increasing.draw(random, into);
            int[] order = IntStream.range(0, means).toArray();
            for (int i = 0; i < into.size(); i++) {
                double[] sorted = into.point(i);
                Weights.shuffled(order, random);
                for (int k = 0; k < means; k++) into.set(i, k, sorted[order[k]]);
            }
        }

        @Override
        public double logZ() {
            return increasing.logZ() + log(orders());
        }

        @Override
        public double[] modeMasses() {
            double[] masses = new double[(int) orders()];
            Arrays.fill(masses, 1 / orders());
            return masses;
        }

        @Override
        public double[] modeShares(Points points) {
            return Shares.of(points, (int) orders(), i -> lehmerCode(points.point(i)));
        }

        private double orders() {
            return IntStream.rangeClosed(1, means).asDoubleStream().reduce(1, (a, b) -> a * b);
        }

        /** Numbers the orders of some values from 0. */
        private static int lehmerCode(double[] values) {
            int code = 0;
            for (int k = 0; k < values.length; k++) {
                code *= values.length - k;
                for (int later = k + 1; later < values.length; later++) code += values[later] < values[k] ? 1 : 0;
            }
            return code;
        }
    }

    /** A density cut off where its coordinates do not increase. */
    private record Increasing(Target whole) implements Target {
        @Override
        public int dimension() {
            return whole.dimension();
        }

        @Override
        public void logDensity(Points points, double[] into) {
            whole.logDensity(points, into);
            for (int k = 1; k < points.dimension(); k++) {
                for (int i = 0; i < points.size(); i++) {
                    if (points.get(i, k) <= points.get(i, k - 1)) into[i] = Double.NEGATIVE_INFINITY;
                }
            }
        }
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super(
                    "label-switching",
                    "The five means of a normal mixture, with a mode for each of their 120 orders.",
                    LabelSwitching.class);
        }
    }
}
