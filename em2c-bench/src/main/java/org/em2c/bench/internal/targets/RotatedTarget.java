package org.em2c.bench.internal.targets;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.em2c.api.DerivedQuantities;
import org.em2c.api.Differentiable;
import org.em2c.api.ExactDraws;
import org.em2c.api.HeldOutData;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.KnownPrior;
import org.em2c.api.Numbers;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Start;
import org.em2c.api.Target;

/** Every ability that survives a rotation. {@link Rotation#of} shows only those that the base has. */
record RotatedTarget(Target base, Rotation rotation)
        implements Differentiable, ExactDraws, KnownLogZ, KnownModes, KnownPrior, HeldOutData, DerivedQuantities {
    @Override
    public int dimension() {
        return base.dimension();
    }

    @Override
    public void logDensity(Points points, double[] into) {
        base.logDensity(rotation.toBase(points), into);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        Points slopes = new Points(points.dimension(), points.size());
        ((Differentiable) base).logDensityAndGradient(rotation.toBase(points), logDensity, slopes);
        rotation.fromBase(slopes, gradient);
    }

    @Override
    public void gradient(Points points, Points into) {
        Points slopes = new Points(points.dimension(), points.size());
        ((Differentiable) base).gradient(rotation.toBase(points), slopes);
        rotation.fromBase(slopes, into);
    }

    @Override
    public void draw(RandomStream random, Points into) {
        drawRotated((ExactDraws) base, rotation, random, into);
    }

    @Override
    public double logZ() {
        return ((KnownLogZ) base).logZ();
    }

    @Override
    public double[] modeMasses() {
        return ((KnownModes) base).modeMasses();
    }

    @Override
    public double[] modeShares(Points points) {
        return ((KnownModes) base).modeShares(rotation.toBase(points));
    }

    @Override
    public void testLoss(Points points, double[] into) {
        ((HeldOutData) base).testLoss(rotation.toBase(points), into);
    }

    @Override
    public List<String> derivedNames() {
        return ((DerivedQuantities) base).derivedNames();
    }

    @Override
    public void derive(Points points, Points into) {
        ((DerivedQuantities) base).derive(rotation.toBase(points), into);
    }

    @Override
    public Proposal prior() {
        return new RotatedPrior(((KnownPrior) base).prior(), rotation);
    }

    /** A start has independent coordinates, so one with unequal sds keeps only its marginals. */
    @Override
    public Start start() {
        Start start = base.start();
        if (start.proposal() != null) {
            throw new InvalidInputException(
                    "start", "is needed, since the target's own is a saved proposal, which cannot be rotated");
        }
        Numbers mean = start.mean();
        Numbers sd = start.sd();
        if (mean == null || sd == null) return start;
        double[] centre = IntStream.range(0, dimension()).mapToDouble(mean::at).toArray();
        boolean atOrigin = Arrays.stream(centre).allMatch(value -> value == 0);
        return new Start(
                atOrigin
                        ? mean
                        : Numbers.of(rotation.fromBase(Points.of(centre)).values()),
                sd.isConstant() ? sd : Numbers.of(rotation.marginalSds(sd)),
                null);
    }

    @Override
    public List<Path> inputs() {
        return base.inputs();
    }

    @Override
    public void close() {
        base.close();
    }

    private static void drawRotated(ExactDraws source, Rotation rotation, RandomStream random, Points into) {
        Points draws = new Points(into.dimension(), into.size());
        source.draw(random, draws);
        rotation.fromBase(draws, into);
    }

    private record RotatedPrior(Proposal base, Rotation rotation) implements Proposal {
        @Override
        public int dimension() {
            return base.dimension();
        }

        @Override
        public void draw(RandomStream random, Points into) {
            drawRotated(base, rotation, random, into);
        }

        @Override
        public void logDensity(Points points, double[] into) {
            base.logDensity(rotation.toBase(points), into);
        }

        @Override
        public void gradient(Points points, Points into) {
            Points slopes = new Points(points.dimension(), points.size());
            base.gradient(rotation.toBase(points), slopes);
            rotation.fromBase(slopes, into);
        }

        @Override
        public Optional<double[]> normalMean() {
            return base.normalMean()
                    .map(mean -> rotation.fromBase(Points.of(mean)).values());
        }
    }
}
