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
 * How {@link Auto} spends one group's allowance for draws and local moves in one iteration. Half of it is drawn first,
 * and the weights decide about the rest.
 */
final class GroupMove implements Em2cIteration.Sizes, Em2cIteration.LocalMove {
    private final Traits target;
    private final int allowance;
    private final Weighting weighting;
    private final @Nullable GroupKernel kernel;
    private double angle;

    /**
     * Prepares the move.
     *
     * @param kernel the user's local move, or null for the move in latent space
     * @param angle the step size of the move in latent space
     */
    GroupMove(Traits target, int allowance, Weighting weighting, @Nullable GroupKernel kernel, double angle) {
        this.target = target;
        this.allowance = allowance;
        this.weighting = weighting;
        this.kernel = kernel;
        this.angle = angle;
    }

    @Override
    public int drawn() {
        return Math.max(1, allowance / 2);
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
        return resampled(pool) > 0 ? 0 : left(pool);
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

    private int left(Pool pool) {
        return allowance - pool.x().size();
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
