package org.em2c.bench.internal.targets.coupled;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Optional;
import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.TargetProvider;
import org.em2c.bench.internal.targets.Analytic;
import org.em2c.bench.internal.targets.Shares;
import org.em2c.bench.internal.targets.reference.ChainDensity;
import org.em2c.bench.internal.targets.reference.References;
import org.em2c.bench.internal.targets.reference.TransferMatrix;
import org.jspecify.annotations.Nullable;

/**
 * The φ⁴ field on a line of d sites, held at zero beyond both ends. Its log density is −βad/2 Σ(x_j − x_{j−1})² −
 * β/(4ad) Σ(x_j² − 1)² + field/d Σx_j, with a = 0.1. Nearly the whole field lies near −1 or near 1.
 */
public record Phi4(
        @Setting(help = "Number of sites.", byDefault = "64", min = 2, max = 1024)
        int dimension,

        @Setting(
                help = "Inverse temperature, which raises the barrier between the two modes.",
                byDefault = "20",
                min = 1,
                max = 100)
        double beta,

        @Setting(help = "External field, which favours the mode of its sign.", byDefault = "0.7", min = -10, max = 10)
        double field)
        implements Analytic, ExactDraws, KnownLogZ, KnownModes {
    /** The constant a: about the share of the line that a step from one well to the other takes up. */
    private static final double WALL_WIDTH = 0.1;

    @Override
    public void evaluate(Points points, double[] logDensity, @Nullable Points gradient) {
        double coupling = coupling();
        double depth = depth();
        double tilt = field / dimension;
        for (int i = 0; i < points.size(); i++) logDensity[i] = -coupling / 2 * square(points.get(i, 0));
        for (int j = 0; j < dimension; j++) {
            for (int i = 0; i < points.size(); i++) {
                double x = points.get(i, j);
                double next = j == dimension - 1 ? 0 : points.get(i, j + 1);
                logDensity[i] += tilt * x - coupling / 2 * square(next - x) - depth * square(x * x - 1);
                if (gradient == null) continue;
                double previous = j == 0 ? 0 : points.get(i, j - 1);
                gradient.set(i, j, tilt + coupling * (previous + next - 2 * x) - 4 * depth * x * (x * x - 1));
            }
        }
    }

    @Override
    public void draw(RandomStream random, Points into) {
        reference().draw(random, into);
    }

    @Override
    public double logZ() {
        return reference().logZ();
    }

    /** The two modes are told apart by the sign of the middle site. */
    @Override
    public double[] modeMasses() {
        double negative = reference().massBelowZero(dimension / 2);
        return new double[] {negative, 1 - negative};
    }

    @Override
    public double[] modeShares(Points points) {
        return Shares.of(points, 2, i -> points.get(i, dimension / 2) < 0 ? 0 : 1);
    }

    private double coupling() {
        return beta * WALL_WIDTH * dimension;
    }

    private double depth() {
        return beta / (4 * WALL_WIDTH * dimension);
    }

    private TransferMatrix reference() {
        return (TransferMatrix)
                References.find(this, () -> Optional.of(integrate())).orElseThrow();
    }

    private TransferMatrix integrate() {
        double depth = depth();
        ChainDensity chain = new ChainDensity(
                dimension,
                coupling(),
                1,
                coupling(),
                coupling(),
                field / dimension,
                (site, x) -> -depth * square(x * x - 1),
                0);
        // An excursion to 1 + r costs over √2 β r³/3, which is 47 here. The curvature is that at x = 2.
        return new TransferMatrix(chain, 1 + StrictMath.cbrt(100 / beta), 44 * depth);
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("phi4", "A φ⁴ field on a line, with two modes of unequal mass.", Phi4.class);
        }
    }
}
