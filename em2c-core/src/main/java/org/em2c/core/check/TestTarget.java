package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.Arrays;
import java.util.List;
import org.em2c.api.Differentiable;
import org.em2c.api.ExactDraws;
import org.em2c.api.IndependentBlocks;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.core.check.Shape.Mode;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.toolkit.Preconditioner;

/**
 * A product of shapes, as a target with every ability that a kernel or a sampler may ask for.
 *
 * @param blocks shapes of one dimension
 * @param unscaled rough moments of the shapes, which are the same at every seed
 * @param scales the factor by which each coordinate is stretched
 * @param logZ the log of the density's integral
 */
record TestTarget(String name, List<Shape> blocks, Moments unscaled, double[] scales, double logZ)
        implements Differentiable, ExactDraws, IndependentBlocks, KnownPrior, KnownLogZ {
    /** The mean of the first coordinate of {@link #skewed}. */
    static final double SKEWED_MEAN = 0.3 * -1 + 0.7 * 1.2;

    private static final int MOMENT_DRAWS = 4000;

    static TestTarget of(String name, Shape... blocks) {
        double[] ones = new double[blocks.length * blocks[0].dimension()];
        Arrays.fill(ones, 1);
        ExactDraws draws = new TestTarget(name, List.of(blocks), new Moments(ones, ones), ones, 0);
        return new TestTarget(
                name, List.of(blocks), Moments.of(Workers.serial(0).draw(draws, MOMENT_DRAWS)), ones, 0);
    }

    static TestTarget gaussian() {
        return of("a correlated Gaussian", new Shape.Correlated(5, 0.4));
    }

    /** Two unequal, overlapping modes in the plane. No symmetry lets an error cancel. */
    static TestTarget skewed() {
        return of("a skewed mixture", lopsided(0.3, 1));
    }

    /** Two planar blocks that differ, so that mixing them up shows. */
    static TestTarget product() {
        return of("a product of blocks", lopsided(0.6, -1), lopsided(0.2, 1));
    }

    /** Returns the targets of unit scale and light tails, on which every kernel is expected to work well. */
    static List<TestTarget> plain() {
        return List.of(gaussian(), skewed(), product());
    }

    /** Returns the targets that only a Metropolis test or the like can be asked to keep. */
    static List<TestTarget> hard() {
        TestTarget spread = of("scales from 0.001 to 1,000", new Shape.Correlated(3, 0.6));
        return List.of(
                of(
                        "three modes with gaps",
                        new Shape.Modes(Mode.of(0.3, 0.12, -1), Mode.of(0.55, 0.4, 0.8), Mode.of(0.15, 0.06, 2.3))),
                of("two modes with a gap", new Shape.Modes(Mode.of(0.3, 0.25, -1, -0.5), Mode.of(0.7, 0.6, 1.2, 0.6)))
                        .times(30)
                        .withLogZ(1e4),
                of("heavy tails", new Shape.Student(3)).times(1e3),
                of("a quadrant", new Shape.Quadrant()),
                of("two islands", new Shape.Islands()),
                of("a narrow mixture", lopsided(0.4, -1)).times(1e-3).withLogZ(-1e8),
                of("a funnel", new Shape.Funnel(3)).times(0.03),
                new TestTarget(spread.name, spread.blocks, spread.unscaled, new double[] {1e-3, 1, 1e3}, 0),
                of("16 skewed coordinates", new Shape.Gumbel(16)).times(0.1).withLogZ(-1e3),
                of("a Gaussian in 50 dimensions", new Shape.Correlated(50, 0.4)));
    }

    /**
     * Returns the targets that any sampler can be asked to get right, though it be local or have no Metropolis test.
     */
    static List<TestTarget> forSamplers() {
        return List.of(
                skewed().withLogZ(-1e6),
                of("heavy tails", new Shape.Student(5)).withLogZ(1e3),
                of("a Gaussian in 20 dimensions", new Shape.Correlated(20, 0.15)));
    }

    private static Shape lopsided(double mass, double side) {
        return new Shape.Modes(Mode.of(mass, 0.5, -side, 0.5), Mode.of(1 - mass, 1, 1.2 * side, -0.4));
    }

    /** Returns this target stretched by a factor, with the same log Z. */
    TestTarget times(double factor) {
        return new TestTarget(
                name,
                blocks,
                unscaled,
                Arrays.stream(scales).map(scale -> scale * factor).toArray(),
                logZ);
    }

    TestTarget withLogZ(double value) {
        return new TestTarget(name, blocks, unscaled, scales, value);
    }

    /** Returns the geometric mean of the scales. */
    double scale() {
        return pow(Arrays.stream(scales).reduce(1, (a, b) -> a * b), 1.0 / scales.length);
    }

    @Override
    public int dimension() {
        return scales.length;
    }

    @Override
    public int blockSize() {
        return blocks.get(0).dimension();
    }

    /**
     * Returns a normal that is a little wider than the target and a little off, so that it overlaps in any dimension.
     */
    @Override
    public Proposal prior() {
        Moments moments = moments();

        double[] centre = new double[dimension()];
        Arrays.setAll(centre, j -> moments.mean()[j] + 0.3 * moments.sd()[j] / Math.sqrt(dimension()));
        double widening = 1 + 0.5 / Math.sqrt(dimension());
        return Preconditioner.diagonal(
                        centre,
                        Arrays.stream(moments.sd())
                                .map(value -> widening * value)
                                .toArray())
                .normal();
    }

    Moments moments() {
        Moments moments = new Moments(new double[dimension()], new double[dimension()]);
        Arrays.setAll(moments.mean(), j -> scales[j] * unscaled.mean()[j]);
        Arrays.setAll(moments.sd(), j -> scales[j] * unscaled.sd()[j]);
        return moments;
    }

    @Override
    public void draw(RandomStream random, Points into) {
        double[] x = new double[blockSize()];
        for (int b = 0; b < blocks.size(); b++) {
            for (int i = 0; i < into.size(); i++) {
                blocks.get(b).draw(random, x);
                for (int j = 0, at = b * x.length; j < x.length; j++, at++) into.set(i, at, scales[at] * x[j]);
            }
        }
    }

    @Override
    public void logDensity(Points points, double[] into) {
        new ShapeDensity(this).logDensity(points, into);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        new ShapeDensity(this).logDensityAndGradient(points, logDensity, gradient);
    }

    @Override
    public void blockLogDensities(Points points, Points into) {
        new ShapeDensity(this).blockLogDensities(points, into);
    }
}
