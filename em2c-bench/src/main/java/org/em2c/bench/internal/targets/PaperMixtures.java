package org.em2c.bench.internal.targets;

import java.util.Arrays;
import java.util.Collections;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Limits;
import org.em2c.api.Setting;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;

/** The paper's Gaussian mixture benchmarks. */
public final class PaperMixtures {
    static final String DIMENSION = "Dimension, which must be even: the target is a product of planar blocks.";

    private PaperMixtures() {}

    private static Target product(int dimension, double[] weights, double[][] means, double[][] covariances) {
        if (dimension % 2 != 0) throw new InvalidInputException("dimension", "must be even, not " + dimension);
        return MixtureTarget.of(weights, means, covariances, dimension / 2, Start.normal(30, 1));
    }

    private static double[][] copies(int count, double... values) {
        return Collections.nCopies(count, values).toArray(double[][]::new);
    }

    private static double[] filled(int count, double value) {
        return DoubleStream.generate(() -> value).limit(count).toArray();
    }

    public record Gm2(
            @Setting(help = DIMENSION, byDefault = "10", min = 2, max = Limits.DIMENSION)
            int dimension) implements TargetSource {
        @Override
        public Target open() {
            return product(dimension, new double[] {0.2, 0.8}, new double[][] {{0, 0}, {20, 20}}, new double[][] {
                {1, 0, 0, 1}, {10, -4, -4, 3}
            });
        }
    }

    public record Gm4(
            @Setting(help = DIMENSION, byDefault = "10", min = 2, max = Limits.DIMENSION)
            int dimension) implements TargetSource {
        @Override
        public Target open() {
            return product(
                    dimension,
                    filled(4, 0.25),
                    new double[][] {{-10, 10}, {10, -10}, {15, 15}, {-15, -15}},
                    copies(4, 3, 4, 4, 10));
        }
    }

    public record Gm25(
            @Setting(help = DIMENSION, byDefault = "10", min = 2, max = Limits.DIMENSION)
            int dimension) implements TargetSource {
        @Override
        public Target open() {
            double[][] means = IntStream.range(0, 25)
                    .mapToObj(k -> new double[] {5 * Math.floorDiv(k, 5), 5 * (k % 5)})
                    .toArray(double[][]::new);
            return product(dimension, filled(25, 0.04), means, copies(25, 0.25, 0.25));
        }
    }

    public record HighDimensional(
            @Setting(
                    help = "Dimension. The modes differ in the first two coordinates.",
                    byDefault = "200",
                    min = 2,
                    max = Limits.DIMENSION)
            int dimension)
            implements TargetSource {
        @Override
        public Target open() {
            double[][] means = Stream.of(new double[][] {{-1, 1}, {1, 1}, {-1, -1}, {1, -1}})
                    .map(mean -> Arrays.copyOf(mean, dimension))
                    .toArray(double[][]::new);
            return MixtureTarget.of(
                    new double[] {0.1, 0.1, 0.1, 0.7},
                    means,
                    copies(4, filled(dimension, 0.05)),
                    1,
                    Start.normal(-2, 0.1));
        }
    }

    public record Bimodal() implements TargetSource {
        @Override
        public Target open() {
            return MixtureTarget.of(filled(2, 0.5), new double[][] {{0}, {10}}, copies(2, 1), 1, Start.normal(0, 1));
        }
    }

    public static final class Gm2Plugin extends TargetProvider {
        public Gm2Plugin() {
            super("gm2", "The paper's GM2: two unequal Gaussians in each planar block.", Gm2.class);
        }
    }

    public static final class Gm4Plugin extends TargetProvider {
        public Gm4Plugin() {
            super("gm4", "The paper's GM4: four correlated Gaussians in each planar block.", Gm4.class);
        }
    }

    public static final class Gm25Plugin extends TargetProvider {
        public Gm25Plugin() {
            super("gm25", "The paper's GM25: a grid of 25 narrow Gaussians in each planar block.", Gm25.class);
        }
    }

    public static final class HighDimensionalPlugin extends TargetProvider {
        public HighDimensionalPlugin() {
            super(
                    "gm-high-dimensional",
                    "The paper's four Gaussians of unequal mass in 200 dimensions.",
                    HighDimensional.class);
        }
    }

    public static final class BimodalPlugin extends TargetProvider {
        public BimodalPlugin() {
            super("bimodal", "The paper's Figure 1: equal unit Gaussians at 0 and 10.", Bimodal.class);
        }
    }
}
