package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.ArrayList;
import java.util.List;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Stage;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.modes.LimitedBfgsAscent;
import org.em2c.core.internal.modes.ModeSearch;
import org.em2c.core.internal.modes.RestartPoints;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.internal.sparse.Elimination;
import org.em2c.core.internal.sparse.SparseHessian;
import org.em2c.core.toolkit.Weights;

/**
 * The search for modes in so many dimensions that no dense matrix is made: L-BFGS from random restarts, and a sparse
 * Laplace approximation at each new mode. It needs a gradient, and does nothing without one.
 */
final class SparseModeExplorer implements GroupExplorer {
    /** Two maxima are one mode unless the log density between them drops by this much. */
    private static final double VALLEY = 1;

    /** A Laplace approximation may understate a mode's log mass by this much for each coordinate. */
    private static final double LAPLACE_ERROR = 0.2;

    /** The most modes that are remembered, and the most new ones that share an iteration's draws. */
    private static final int MOST_MODES = 200, MOST_NEW = 8;

    private final Points start;
    private final ModeExplorer.Budget budget;
    private final List<ModeSearch.KnownMode> modes;
    private long spent;
    private double newMass;

    /** Takes draws of the start to restart from, and the modes of earlier iterations. */
    SparseModeExplorer(Points start, List<ModeSearch.KnownMode> modes, ModeExplorer.Budget budget) {
        this.start = start;
        this.modes = new ArrayList<>(modes);
        this.budget = budget;
    }

    @Override
    public Pool explore(Draws x, Stage stage) {
        Density target = x.target();
        if (!target.traits().hasGradient() || budget.draws() == 0) return new Pool(x, null);
        Points points = x.particles().points();
        double[] scales = Whitening.usableSd(Moments.of(points));
        RestartPoints restarts = new RestartPoints(points, start);
        long reserve = SparseHessian.cost(target.traits()) + 2;
        double leastMass = Weights.logSumExp(x.logRatios()) - log(x.size()) - LAPLACE_ERROR * scales.length;
        AutoregressiveMixture found = null;
        for (int restart = 0;
                spent < budget.effort()
                        && spent + 2 * reserve < budget.limit()
                        && modes.size() < MOST_MODES
                        && (found == null || found.size() < MOST_NEW);
                restart++) {
            BudgetedDensity density = new BudgetedDensity(target, budget.limit() - spent - reserve);
            double[] from = restart == 0 && modes.isEmpty()
                    ? points.point(VectorOps.argMax(x.logRatios()))
                    : restarts.next(stage.random(restart))[0];
            LimitedBfgsAscent.Top top =
                    LimitedBfgsAscent.run(density, from, scales).orElse(null);
            boolean isNew = top != null && isNew(top, scales, density);
            spent += density.spent();
            if (top == null || !isNew) continue;
            modes.add(new ModeSearch.KnownMode(top.point(), new double[0], 0));
            spent += SparseHessian.cost(target.traits());
            AutoregressiveMixture laplace = AutoregressiveMixture.ofSparse(
                    top.point(),
                    scales,
                    Elimination.of(SparseHessian.at(target, top.point(), scales, stage)),
                    MissedDraws.tail(x.proposal()));
            double logMass = top.logDensity()
                    - DrawArchive.logProposal(laplace.withTail(0), Points.of(new double[][] {top.point()}))[0];
            if (logMass > leastMass) found = found == null ? laplace : found.plus(laplace, 1.0 / (found.size() + 1));
        }
        if (found == null) return new Pool(x, null);
        MissedDraws joined = MissedDraws.of(x, found, budget.draws(), stage.stage("modes", 0));
        newMass = joined.newMass();
        return new Pool(joined.all(), null);
    }

    /** Returns whether a valley lies between a maximum and the nearest known mode. That takes two evaluations. */
    private boolean isNew(LimitedBfgsAscent.Top top, double[] scales, BudgetedDensity density) {
        if (modes.isEmpty()) return true;
        double[] nearest = modes.get(VectorOps.argMax(modes.stream()
                        .map(mode -> VectorOps.quotient(VectorOps.along(mode.mean(), -1, top.point()), scales))
                        .mapToDouble(offset -> -VectorOps.dot(offset, offset))
                        .toArray()))
                .mean();
        double[] values =
                density.logDensities(nearest, VectorOps.scaled(VectorOps.along(nearest, 1, top.point()), 0, 0.5));
        return values[1] < Math.min(values[0], top.logDensity()) - VALLEY || top.logDensity() > values[0] + VALLEY;
    }

    @Override
    public List<ModeSearch.KnownMode> modes() {
        return List.copyOf(modes);
    }

    @Override
    public long spent() {
        return spent;
    }

    @Override
    public double newMass() {
        return newMass;
    }
}
