package org.em2c.bench.internal.targets.coupled;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;
import org.em2c.bench.internal.targets.Analytic;
import org.em2c.bench.internal.targets.reference.ChainDensity;
import org.em2c.bench.internal.targets.reference.Reference;
import org.em2c.bench.internal.targets.reference.Referenced;
import org.em2c.bench.internal.targets.reference.References;
import org.em2c.bench.internal.targets.reference.TransferMatrix;
import org.em2c.core.Stages;
import org.em2c.core.internal.numerics.Spares;
import org.em2c.core.internal.numerics.VectorOps;
import org.jspecify.annotations.Nullable;

/**
 * Stochastic volatility: the posterior of the log variances h of a series of returns y_t ~ N(0, exp h_t). The prior is
 * the stationary process h_t ~ N(0.95 h_{t−1}, 0.3²), from which a seed makes the returns.
 */
public record Volatility(
        @Setting(help = "Length of the series.", byDefault = "250", min = 2, max = 10_000)
        int dimension,

        @Setting(help = "Seed of the returns.", byDefault = "1")
        long dataSeed)
        implements TargetSource {
    private static final double PERSISTENCE = 0.95;
    private static final double STEP_SD = 0.3;
    private static final double STEP_PRECISION = 1 / (STEP_SD * STEP_SD);
    private static final double FIRST_PRECISION = STEP_PRECISION * (1 - PERSISTENCE * PERSISTENCE);

    /** No log variance lies further from 0: it is over eight of the prior's sds. */
    private static final double REACH = 8;

    /** The likelihood's curvature is half the squared standardised return, here for one of five sds. */
    private static final double CURVATURE = 12.5;

    @Override
    public Target open() {
        Prior prior = new Prior(dimension);
        RandomStream random = Stages.of(dataSeed).stage("data", 0).random(0);
        Points path = new Points(dimension, 1);
        prior.draw(random, path);
        double[] halfSquares = new double[dimension];
        Arrays.setAll(halfSquares, t -> exp(path.get(0, t)) * square(random.normal()) / 2);
        double logConstant = prior.logPeak() - dimension * LOG_2PI / 2;
        ChainDensity chain = new ChainDensity(
                dimension,
                STEP_PRECISION,
                PERSISTENCE,
                FIRST_PRECISION,
                0,
                -0.5,
                (t, h) -> -halfSquares[t] * exp(-h),
                logConstant);
        return new Posterior(
                prior,
                halfSquares,
                logConstant,
                References.lazy(this, () -> Optional.of(new TransferMatrix(chain, REACH, CURVATURE))),
                new Spares<>());
    }

    private record Posterior(
            Prior prior, double[] halfSquares, double logConstant, Reference reference, Spares<Batch> spares)
            implements Analytic, KnownPrior, Referenced {
        @Override
        public int dimension() {
            return halfSquares.length;
        }

        @Override
        public List<String> names() {
            return IntStream.rangeClosed(1, dimension())
                    .mapToObj(t -> "h[" + t + "]")
                    .toList();
        }

        @Override
        public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
            int size = points.size();
            Batch batch = spares.borrow(spare -> spare.size == size, () -> new Batch(halfSquares, size));
            double[] sums = VectorOps.filled(size, logConstant);
            batch.addLogDensity(points.values(), sums);
            System.arraycopy(sums, 0, logDensity, 0, size);
            if (gradient != null) batch.gradient(gradient.values());
            spares.giveBack(batch);
        }
    }

    /** Room for so many paths. Each array has the layout of their values, so that every loop is flat and vectorised. */
    private static final class Batch {
        private final int size;
        private final double[] halfSquares, precisions, misfits, pulls, neighbours, terms, ones;

        Batch(double[] data, int size) {
            this.size = size;
            int length = data.length * size;
            halfSquares = new double[length];
            Arrays.setAll(halfSquares, k -> data[k / size]);
            precisions = VectorOps.filled(length, STEP_PRECISION);
            Arrays.fill(precisions, 0, size, FIRST_PRECISION);
            misfits = new double[length];
            pulls = new double[length];
            neighbours = new double[length];
            terms = new double[length];
            ones = VectorOps.filled(length, 1);
        }

        void addLogDensity(double[] h, double[] into) {
            Arrays.fill(neighbours, 0, size, 0);
            System.arraycopy(h, 0, neighbours, size, h.length - size);
            step(h);
            LANES.exp(misfits, 0, h.length);
            weigh(h);
            LANES.addColumnDots(-1, terms, ones, into);
        }

        /** Leaves each step in place of the neighbour that it starts from. */
        private void step(double[] h) {
            for (int k = 0; k < h.length; k++) {
                neighbours[k] = h[k] - PERSISTENCE * neighbours[k];
                pulls[k] = precisions[k] * neighbours[k];
                misfits[k] = -h[k];
            }
        }

        private void weigh(double[] h) {
            for (int k = 0; k < h.length; k++) {
                misfits[k] *= halfSquares[k];
                terms[k] = misfits[k] + 0.5 * (h[k] + pulls[k] * neighbours[k]);
            }
        }

        /** Writes the gradient at the paths of the last density. */
        void gradient(double[] into) {
            System.arraycopy(pulls, size, into, 0, into.length - size);
            Arrays.fill(into, into.length - size, into.length, 0);
            for (int k = 0; k < into.length; k++) into[k] = PERSISTENCE * into[k] - pulls[k] + (misfits[k] - 0.5);
        }
    }

    private record Prior(int dimension) implements Proposal {
        double logPeak() {
            return (log(FIRST_PRECISION) + (dimension - 1) * log(STEP_PRECISION) - dimension * LOG_2PI) / 2;
        }

        @Override
        public void draw(RandomStream random, Points into) {
            for (int i = 0; i < into.size(); i++) into.set(i, 0, random.normal() / Math.sqrt(FIRST_PRECISION));
            for (int t = 1; t < dimension; t++) {
                for (int i = 0; i < into.size(); i++)
                    into.set(i, t, PERSISTENCE * into.get(i, t - 1) + STEP_SD * random.normal());
            }
        }

        @Override
        public void logDensity(Points points, double[] into) {
            double peak = logPeak();
            for (int i = 0; i < points.size(); i++) into[i] = peak - FIRST_PRECISION / 2 * square(points.get(i, 0));
            for (int t = 1; t < dimension; t++) {
                for (int i = 0; i < points.size(); i++) into[i] -= STEP_PRECISION / 2 * square(step(points, i, t));
            }
        }

        @Override
        public void gradient(Points points, Points into) {
            for (int i = 0; i < points.size(); i++) into.set(i, 0, -FIRST_PRECISION * points.get(i, 0));
            for (int t = 1; t < dimension; t++) {
                for (int i = 0; i < points.size(); i++) {
                    double pull = STEP_PRECISION * step(points, i, t);
                    into.set(i, t, -pull);
                    into.set(i, t - 1, into.get(i, t - 1) + PERSISTENCE * pull);
                }
            }
        }

        @Override
        public Optional<double[]> normalMean() {
            return Optional.of(new double[dimension]);
        }

        private static double step(Points points, int i, int t) {
            return points.get(i, t) - PERSISTENCE * points.get(i, t - 1);
        }
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("volatility", "The 250 log variances of a stochastic volatility model.", Volatility.class);
        }
    }
}
