package org.em2c.core.sampler;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Preconditioning;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.modes.ModeSearch;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.toolkit.Mover;
import org.em2c.core.toolkit.Tuning;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/** One run of {@link Em2c}: the iteration, with the parts that the settings name. */
final class Em2cRun {
    /** Weights have collapsed when fewer particles than this count, or than 1% of a small population. */
    private static final double COLLAPSED = 10;

    /** The search for modes aims to spend this share of its limit. The rest lets its last ascent finish. */
    private static final double SEARCH_EFFORT = 0.9;

    /** So many draws of the proposal are enough to measure the target's noise between. */
    private static final int NOISE_DRAWS = 32;

    private final Em2c settings;
    private final Run run;
    private final Em2cCost cost;
    private final @Nullable Mover kernel;
    private final @Nullable Mover local;
    private Proposal proposal;
    private List<ModeSearch.KnownMode> modes = List.of();
    private int collapses;

    /** All that an interrupted run needs. */
    record Checkpoint(
            int done,
            Proposal proposal,
            @Nullable Tuning tuning,
            @Nullable Tuning localTuning,
            List<ModeSearch.KnownMode> modes,
            int collapses) {}

    Em2cRun(Em2c settings, Run run) {
        this.settings = settings;
        this.run = run;
        cost = new Em2cCost(settings, run.plan());
        kernel = settings.explorer() == Em2c.Explorer.KERNEL ? mover(settings.kernel(), run, "kernel") : null;
        local = settings.localMove() == null ? null : mover(settings.localMove(), run, "localMove");
        proposal = run.start();
    }

    private static Mover mover(Kernel kernel, Run run, String role) {
        return new Mover(
                kernel, run.plan().traits(), run.start(), run.prior().orElse(null), Preconditioning.UNIT, role);
    }

    Sample sample() {
        for (int t = run.resume(Checkpoint.class).map(this::restore).orElse(0); ; t++) {
            Stage stage = run.stage("iteration", t);
            int done = t + 1;
            Em2cIteration.Outcome outcome = iteration(t)
                    .run(proposal, stage)
                    .orElseThrow(() -> new SamplingException("every particle of iteration " + done
                            + " has zero density. Move `start` to where the target has mass"));
            proposal = outcome.next();
            report(t, outcome.weighted(), stage.stage("report", 0));
            if (!goesOn(done)) return finish(outcome.weighted().pool().x(), done);
            run.checkpoint(() -> new Checkpoint(
                    done,
                    proposal,
                    kernel == null ? null : kernel.tuning(),
                    local == null ? null : local.tuning(),
                    modes,
                    collapses));
        }
    }

    private Em2cIteration iteration(int t) {
        Em2cCost.Allowances allowances = cost.allowances(t, left());
        return new Em2cIteration(
                run.target(),
                settings.firstEvaluated(t),
                cost::particles,
                explorer(t, allowances.kernel()),
                new Weighting(
                        settings.epsilon().at(t),
                        settings.essFloor(),
                        false,
                        settings.lambda().at(t),
                        settings.lambdaRule()),
                settings.resampling(),
                localMove(allowances.localMove()),
                (previous, weighted, moved, stage) ->
                        settings.family().fit(moved.orElseThrow().points(), previous, stage));
    }

    private Em2cIteration.Explorer explorer(int t, long allowance) {
        if (!settings.explores(t)) return Em2cIteration.Explorer.NONE;
        if (kernel == null) return (x, stage) -> searchForModes(x, t, stage);
        return (x, stage) -> {
            Population y = move(kernel, settings.kernel(), x.particles().map(Particles::copy, stage), allowance, stage);
            return new Pool(x, Draws.of(y, x.proposal(), stage));
        };
    }

    private Em2cIteration.LocalMove localMove(long allowance) {
        if (local == null) return Em2cIteration.LocalMove.NONE;
        return (z, weighted, stage) -> {
            Population moved = move(local, requireNonNull(settings.localMove()), z, allowance, stage);
            return Em2cIteration.LocalMove.NONE.move(moved, weighted, stage);
        };
    }

    /** Makes one move. The kernel sees the current proposal, learns from the particles, and then adapts its step. */
    private Population move(Mover mover, Kernel plugin, Population particles, long allowance, Stage stage) {
        mover.useProposal(proposal);
        mover.learn(particles);
        return mover.move(particles, plugin.steps(), 1, allowance, stage).population();
    }

    private Pool searchForModes(Draws x, int t, Stage stage) {
        BudgetedDensity density = new BudgetedDensity(run.target(), (long) Em2cCost.SEARCH_RATE * x.size());
        NoiseLevel noise = NoiseLevel.measure(density, stage.stage("noise", 0).draw(proposal, NOISE_DRAWS));
        Points start = stage.stage("start", 0).draw(run.start(), x.size());
        double lambda = settings.lambda().at(t);
        int draws = (int) clamp(Math.rint(x.size() * (1 - lambda) / lambda), 1, x.size());
        ModeExplorer explorer = new ModeExplorer(
                noise,
                start,
                start.point(0),
                modes,
                new ModeExplorer.Budget((long) (SEARCH_EFFORT * density.left()), density.left(), 0, draws));
        Pool pool = explorer.explore(x, stage);
        modes = explorer.modes();
        return pool;
    }

    private void report(int t, WeightedPool weighted, Stage stage) {
        Draws x = weighted.pool().x();
        WeightedPool.Tempered y = weighted.y();
        Map<String, Double> diagnostics = new HashMap<>();
        diagnostics.put("essX", weighted.x().ess());
        diagnostics.put("epsilonX", weighted.x().exponent());
        diagnostics.put("lambda", weighted.lambda() * ((double) cost.particles() / x.size()));
        if (y != null && kernel != null) {
            diagnostics.put("essY", y.ess());
            diagnostics.put("epsilonY", y.exponent());
            diagnostics.put("acceptance", kernel.acceptance());
            diagnostics.put("stepSize", kernel.stepSize());
        }
        if (local != null) diagnostics.put("localAcceptance", local.acceptance());
        if (kernel == null) diagnostics.put("modes", (double) modes.size());
        double ess = y == null ? weighted.x().ess() : Math.min(weighted.x().ess(), y.ess());
        if (ess < Math.min(COLLAPSED, 1 + cost.particles() / 100.0)) collapses++;
        run.report(
                Math.max(0, cost.iterations() - t - 1),
                diagnostics,
                () -> settings.output() == Em2c.Output.PROPOSAL || !x.hasMass()
                        ? stage.draw(proposal, run.draws())
                        : resample(x, stage));
    }

    /**
     * Returns whether to make another iteration. Kernels may cost more or less than was planned, so the run goes on
     * until the meter shows 90% of the budget, and stops short of T where the rest pays for no whole iteration.
     */
    private boolean goesOn(int done) {
        if (done < cost.iterations() && left() >= cost.expected(done)) return true;
        return !run.plan().isMatchedBy(run.spent() + cost.last()) && left() > cost.unavoidable(done);
    }

    /** Returns what may still be spent before the last sample. */
    private long left() {
        return run.remaining() - cost.last();
    }

    private Sample finish(Draws last, int iterations) {
        if (collapses > 0) {
            run.warn(
                    "The weights collapsed onto a few particles in " + collapses + " of " + iterations
                            + " iterations, so the proposal may have lost modes or shrunk to spikes. An `essFloor` of 0.1 prevents that.");
        }
        Stage stage = run.stage("output", 0);
        boolean resampled = settings.output() == Em2c.Output.RESAMPLED;
        // Without resampling, the last iteration's draws serve as the importance sample, since they have been paid for.
        Draws weighted = resampled ? Draws.from(proposal, run.target(), run.draws(), Set.of(), stage) : last;
        return Sample.of(resampled ? resample(weighted, stage) : stage.draw(proposal, run.draws()))
                .withWeights(weighted.particles().points(), weighted.logRatios())
                .withProposal(proposal);
    }

    private Points resample(Draws draws, Stage stage) {
        RandomStream random = stage.stage("resample", 0).random(0);
        int[] indices = settings.resampling().indices(Weights.normalised(draws.logRatios(), 1), run.draws(), random);
        return draws.particles().points().select(Weights.shuffled(indices, random));
    }

    private int restore(Checkpoint saved) {
        proposal = saved.proposal;
        modes = saved.modes;
        collapses = saved.collapses;
        if (kernel != null) kernel.restore(requireNonNull(saved.tuning));
        if (local != null) local.restore(requireNonNull(saved.localTuning));
        return saved.done;
    }
}
