package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.square;

import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.autoregressive.AutoregressiveFamily;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.internal.autoregressive.LatentMove;
import org.em2c.core.internal.autoregressive.SplitMergeEm;
import org.em2c.core.internal.numerics.Moments;
import org.jspecify.annotations.Nullable;

/**
 * How {@link Auto} spends one group's allowance for draws, their gradients and local moves in one iteration. About half
 * of it is drawn first, and the weights decide about the rest.
 */
final class GroupMove implements Em2cIteration.Sizes, Em2cIteration.LocalMove {
    /** Draws are near the target from about this ε times the root of the dimension: a divergence of 2 a coordinate. */
    private static final double NEAR = 0.7;

    private final Traits target;
    private final int allowance;
    private final int mostGradients;

    private final Weighting weighting;
    private final @Nullable GroupKernel kernel;
    private double angle;

    /**
     * Prepares the move.
     *
     * @param mostGradients at how many draws the projection could use a gradient
     * @param kernel the user's local move, or null for the move in latent space
     * @param angle the step size of the move in latent space
     */
    GroupMove(
            Traits target,
            int allowance,
            int mostGradients,
            Weighting weighting,
            @Nullable GroupKernel kernel,
            double angle) {
        this.target = target;
        this.allowance = allowance;
        this.mostGradients = mostGradients;

        this.weighting = weighting;
        this.kernel = kernel;
        this.angle = angle;
    }

    @Override
    public int drawn() {
        return Math.max(1, (allowance - Math.min(mostGradients, allowance / 3)) / 2);
    }

    /** Returns at how many of the draws the allowance pays for a gradient, once it is known whether they were moved. */
    int gradients(Draws x, boolean moved) {
        return Math.max(
                0, Math.min(x.size(), moved ? gradientsBesideMove(x) : Math.min(mostGradients, allowance - x.size())));
    }

    /** A kernel that the user chose always runs. Auto's own runs only where the weights are too uneven to draw more. */
    @Override
    public int resampled(Pool pool) {
        if (kernel != null) return kernel.affordable(left(pool), Integer.MAX_VALUE);
        int affordable = left(pool) / LatentMove.cost(target);
        return affordable >= GroupKernel.FEWEST_PARTICLES && weighting.efficiency(pool.x()) < weighting.essFloor()
                ? affordable
                : 0;
    }

    @Override
    public int furtherDraws(Pool pool) {
        return resampled(pool) > 0
                ? 0
                : allowance - Math.min(mostGradients, allowance / 2) - pool.x().size();
    }

    @Override
    public Em2cIteration.Moved move(Population z, WeightedPool weighted, Stage stage) {
        double before = Math.min(weighted.ess(), z.size());
        if (kernel != null) {
            Points from = z.points();
            Points to = kernel.move(z, left(weighted.pool()), false, stage).points();
            return new Em2cIteration.Moved(to, Math.min(to.size(), before + renewed(from, to)));
        }
        LatentMove.Result moved = LatentMove.run(z, mixture(weighted, stage.stage("fit", 0)), angle, stage);
        angle = moved.angle();
        return new Em2cIteration.Moved(moved.points(), Math.min(moved.points().size(), before + moved.renewed()));
    }

    double angle() {
        return angle;
    }

    /**
     * Returns whether draws are near enough to the target to refine a fit by. Otherwise only a move brings it nearer.
     */
    boolean isNear(Draws x) {
        return x.hasMass() && weighting.exponent(x) * Math.sqrt(target.dimension() + 5.0) >= NEAR;
    }

    private int gradientsBesideMove(Draws x) {
        return mostGradients > 0 && isNear(x) ? Math.min(mostGradients, allowance / 3) : 0;
    }

    private int left(Pool pool) {
        return allowance - gradientsBesideMove(pool.x()) - pool.x().size();
    }

    /** Returns the mixture whose latent space is used: the proposal, or for another family a fit to the particles. */
    private static AutoregressiveMixture mixture(WeightedPool weighted, Stage stage) {
        return weighted.pool().x().proposal() instanceof AutoregressiveMixture own
                ? own
                : SplitMergeEm.fit(weighted.sample(), AutoregressiveFamily.tail(1), stage);
    }

    /** Returns how many independent draws a move has added: each squared jump, as a share of that between two draws. */
    private static double renewed(Points from, Points to) {
        double[] sd = Moments.of(to).sd();
        double total = 0;
        for (int i = 0; i < to.size(); i++) {
            double jump = 0;
            for (int j = 0; j < sd.length; j++) jump += sd[j] > 0 ? square((to.get(i, j) - from.get(i, j)) / sd[j]) : 0;
            total += Math.min(1, jump / (2 * sd.length));
        }
        return total;
    }
}
