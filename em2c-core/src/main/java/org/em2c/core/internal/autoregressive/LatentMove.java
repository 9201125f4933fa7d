package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Preconditioning;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.toolkit.Mover;

/**
 * A local move that leaves the target invariant. Each particle is given to a component of a mixture by its
 * responsibility, and moves by a {@link LatentKernel} in that component's latent space.
 */
public final class LatentMove {
    /** The step size to adapt from, where none has been learned. */
    public static final double FIRST_ANGLE = 0.5;

    /** The first of so many parts of a move is burn-in. The states after it are all kept. */
    private static final int BURN_IN_PART = 3;

    /** So many accepted steps of a radian or more are worth one independent draw. */
    private static final double STEPS_PER_DRAW = 3;

    private LatentMove() {}

    /**
     * The end of a move.
     *
     * @param points the states that the particles visited after burn-in
     * @param renewed how many independent draws the steps have added
     * @param angle the step size to adapt from next time
     */
    public record Result(Points points, double renewed, double angle) {}

    /** Returns the units that one particle spends. */
    public static int cost(Traits target) {
        LatentKernel kernel = LatentKernel.of(target, FIRST_ANGLE);
        return (int) (kernel.steps() * kernel.cost().total()) + (target.hasGradient() ? 1 : 0);
    }

    /** Moves copies of particles that carry their density. Each component adapts a step size of its own. */
    public static Result run(Population particles, AutoregressiveMixture mixture, double angle, Stage stage) {
        Density target = particles.chunks().get(0).target();
        double[][] x = Rows.of(particles.points());
        double[] logDensity = particles.collect(Particles::logDensity, stage);
        int[][] members =
                Rows.byLabel(mixture.assign(x, stage.stage("label", 0)).labels(), mixture.size());
        int[] labels = IntStream.range(0, members.length)
                .filter(k -> members[k].length > 0)
                .toArray();
        List<Result> parts = stage.map(labels.length, c -> {
            int[] own = members[labels[c]];
            LatentDensity density = new LatentDensity(target, mixture, labels[c]);
            Particles latent = density.toLatent(Rows.select(x, own), VectorOps.select(logDensity, own));
            return run(density, Population.of(latent), angle, stage.stage("component", c));
        });
        double logAngle = 0, renewed = 0;
        for (int c = 0; c < labels.length; c++) {
            logAngle += log(parts.get(c).angle) * members[labels[c]].length / particles.size();
            renewed += parts.get(c).renewed;
        }
        return new Result(Points.concat(parts.stream().map(Result::points).toList()), renewed, exp(logAngle));
    }

    private static Result run(LatentDensity density, Population latent, double angle, Stage stage) {
        LatentKernel kernel = LatentKernel.of(density.traits(), angle);
        Mover mover = new Mover(kernel, density.traits(), density.mixture(), null, Preconditioning.UNIT, "");
        List<Points> visited = new ArrayList<>();
        double renewed = 0;
        for (int step = 0; step < kernel.steps(); step++) {
            double meanTurn = (step == 0 ? angle : mover.stepSize())
                    * kernel.rotations()
                    * (LatentKernel.SHORTEST + LatentKernel.LONGEST)
                    / 2;
            mover.move(latent, 1, 1, Long.MAX_VALUE, stage.stage("step", step));
            if (step < kernel.steps() / BURN_IN_PART) continue;
            visited.addAll(stage.map(
                    latent.chunks().size(),
                    c -> density.fromLatent(latent.chunks().get(c).points())));
            renewed += latent.size() * mover.acceptance() * Math.min(1, square(meanTurn)) / STEPS_PER_DRAW;
        }
        return new Result(Points.concat(visited), renewed, mover.stepSize());
    }
}
