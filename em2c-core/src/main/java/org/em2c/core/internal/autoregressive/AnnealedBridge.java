package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.List;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Preconditioning;
import org.em2c.api.Proposal;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.groups.ProductProposal;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.toolkit.Mover;

/**
 * Annealed importance sampling (Neal, 2001) from a product of autoregressive mixtures to the target, with one step of a
 * {@link LatentKernel} at each temperature. Its draws are independent and their weights are exact, as those of plain
 * importance sampling are. Where that needs e^V draws for one effective draw, this needs a multiple of V steps.
 *
 * @param target π
 * @param proposal μ
 * @param angles the step size at each temperature below 1, which a pilot run has fixed
 */
public record AnnealedBridge(Density target, Proposal proposal, double[] angles) {
    /** The steps of the first pilot run, and the fewest and the most of a bridge. */
    private static final int PILOT_STEPS = 8, FEWEST_STEPS = 2, MOST_STEPS = 5000;

    /** A pilot run has so many particles, unless it would then take more than one in so many of the evaluations. */
    private static final int PILOT_PARTICLES = 128, PILOT_PART = 12;

    /** The variance of the log weights that is aimed for. At 1 an effective draw costs least; less is safer. */
    private static final double VARIANCE = 0.7;

    /** A bridge leaves room for at least so many particles, from which its error can be told. */
    private static final int FEWEST_PARTICLES = 1500;

    /** Draws, and log weights whose exponentials have the mean Z. */
    public record Weighted(Points points, double[] logWeights) {}

    private record Pass(Weighted weighted, double[] angles) {}

    /** Returns whether a proposal has latent spaces to move in, and some evaluations pay for a bridge from it. */
    public static boolean isPossible(Traits target, Proposal proposal, long evaluations) {
        return ProductProposal.factors(proposal).stream()
                        .allMatch(factor -> factor.proposal() instanceof AutoregressiveMixture)
                && evaluations >= FEWEST_PARTICLES * cost(target, PILOT_STEPS);
    }

    /** Chooses the steps and their sizes by pilot runs, which take up to a sixth of some evaluations. */
    public static AnnealedBridge tuned(Density target, Proposal proposal, long evaluations, Stage stage) {
        double most =
                clamp((double) evaluations / FEWEST_PARTICLES / stepCost(target.traits()), PILOT_STEPS, MOST_STEPS);
        AnnealedBridge bridge =
                new AnnealedBridge(target, proposal, VectorOps.filled(PILOT_STEPS, LatentMove.FIRST_ANGLE));
        for (int pilot = 0; pilot < 2; pilot++) {
            Pass pass = bridge.pass(
                    (int) Math.min(PILOT_PARTICLES, evaluations / PILOT_PART / bridge.cost()),
                    true,
                    stage.stage("pilot", pilot));
            int tried = pass.angles.length;
            double wanted = tried * variance(pass.weighted.logWeights) / VARIANCE;
            double[] angles = new double
                    [(int) Math.ceil(
                            clamp(Double.isNaN(wanted) ? most : wanted, Math.max(FEWEST_STEPS, tried / 4.0), most))];
            Arrays.setAll(angles, t -> pass.angles[(int) ((long) t * tried / angles.length)]);
            bridge = new AnnealedBridge(target, proposal, angles);
            if (angles.length <= 2 * tried) break;
        }
        return bridge;
    }

    /** Returns the units that one particle spends. */
    public long cost() {
        return cost(target.traits(), angles.length);
    }

    public Weighted draw(int size, Stage stage) {
        return pass(size, false, stage).weighted;
    }

    private static long cost(Traits target, int steps) {
        return (target.hasGradient() ? 2 : 1) + steps * stepCost(target);
    }

    /** A temperature gets about four evaluations, whichever the kernel. */
    private static int repeats(Traits target) {
        return target.hasGradient() ? 1 : 4;
    }

    private static long stepCost(Traits target) {
        return repeats(target) * LatentKernel.of(target, 1).cost().total();
    }

    /**
     * Returns the variance of a normal law with the upper quantiles of some log weights. The low ones do little harm.
     */
    public static double variance(double[] logWeights) {
        double[] sorted =
                Arrays.stream(logWeights).filter(Double::isFinite).sorted().toArray();
        return sorted.length == 0
                ? Double.NaN
                : square((sorted[sorted.length * 95 / 100] - sorted[sorted.length / 2]) / 1.645);
    }

    /** Temperatures rise slowly at first, when the weights of poor draws fall fastest. */
    private double beta(int step) {
        double share = (step + 1.0) / (angles.length + 1);
        return share * Math.sqrt(share);
    }

    private Pass pass(int size, boolean adapts, Stage stage) {
        Population draws = Population.draw(target, proposal, size, stage.stage("draw", 0));
        Population particles = draws.map(
                chunk -> BridgeDensity.enter(
                        chunk,
                        proposal,
                        beta(0),
                        stage.stage("enter", draws.chunks().indexOf(chunk))),
                stage);
        LatentKernel kernel = LatentKernel.of(target.traits(), angles[0]);
        Mover mover = new Mover(kernel, target.traits(), proposal, null, Preconditioning.UNIT, "");
        particles.evaluate(kernel.carries(), stage);
        double[] logWeights = VectorOps.scaled(logRatios(particles, stage), 0, beta(0));
        double[] used = angles.clone();
        for (int t = 0; t < angles.length; t++) {
            Stage step = stage.stage("step", t);
            if (adapts) {
                mover.move(particles, repeats(target.traits()), 1, Long.MAX_VALUE, step);
                used[t] = mover.stepSize();
            } else {
                particles.move(kernel.withStepSize(angles[t]), repeats(target.traits()), step);
            }
            double next = beta(t + 1);
            VectorOps.add(logWeights, next - beta(t), logRatios(particles, stage));
            particles = particles.map(chunk -> density(chunk).at(next, chunk), stage);
        }
        List<Particles> ends = particles.chunks();
        return new Pass(
                new Weighted(
                        Points.concat(stage.map(
                                ends.size(),
                                c -> density(ends.get(c)).fromLatent(ends.get(c).points()))),
                        logWeights),
                used);
    }

    private static double[] logRatios(Population particles, Stage stage) {
        return particles.collect(chunk -> density(chunk).logRatios(chunk), stage);
    }

    private static BridgeDensity density(Particles chunk) {
        return (BridgeDensity) chunk.target();
    }
}
