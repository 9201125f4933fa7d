package org.em2c.core.sampler;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.modes.ModeSearch;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.internal.numerics.StepTuner;
import org.em2c.core.internal.numerics.Weights;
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
    private final StepTuner kernel;
    private final @Nullable StepTuner local;
    private Proposal proposal;
    private List<ModeSearch.KnownMode> modes = List.of();
    private int collapses;

    /** All that an interrupted run needs. */
    record Checkpoint(
            int done,
            Proposal proposal,
            double stepSize,
            double localStepSize,
            List<ModeSearch.KnownMode> modes,
            int collapses) {}

    Em2cRun(Em2c settings, Run run) {
        this.settings = settings;
        this.run = run;
        cost = new Em2cCost(settings, run.plan());
        kernel = new StepTuner(settings.kernel(), run.plan().traits());
        local = settings.localMove() == null
                ? null
                : new StepTuner(settings.localMove(), run.plan().traits());
        proposal = run.start();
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
            if (done >= cost.iterations() && !hasSpareBudget(done))
                return finish(outcome.weighted().pool().x(), done);
            run.checkpoint(() -> new Checkpoint(
                    done,
                    proposal,
                    kernel.stepSize(),
                    local == null ? Double.NaN : local.stepSize(),
                    modes,
                    collapses));
        }
    }

    private Em2cIteration iteration(int t) {
        return new Em2cIteration(
                run.target(),
                settings.firstEvaluated(t),
                cost::particles,
                explorer(t),
                new Weighting(
                        settings.epsilon().at(t),
                        settings.essFloor(),
                        false,
                        settings.lambda().at(t),
                        settings.lambdaRule()),
                settings.resampling(),
                local == null ? Em2cIteration.LocalMove.NONE : this::moveLocally,
                (previous, weighted, moved, stage) ->
                        settings.family().fit(moved.orElseThrow().points(), previous, stage));
    }

    private Em2cIteration.Explorer explorer(int t) {
        if (!settings.explores(t)) return Em2cIteration.Explorer.NONE;
        if (settings.explorer() == Em2c.Exploration.MODE_SEARCH) return (x, stage) -> searchForModes(x, t, stage);
        return (x, stage) -> {
            Population y = kernel.move(
                    x.particles().map(Particles::copy, stage), settings.kernel().steps(), 1, stage);
            return new Pool(x, Draws.of(y, x.proposal(), stage));
        };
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
                new ModeExplorer.Budget((long) (SEARCH_EFFORT * density.left()), density.left(), draws));
        Pool pool = explorer.explore(x, stage);
        modes = explorer.modes();
        return pool;
    }

    private Em2cIteration.Moved moveLocally(Population z, WeightedPool weighted, Stage stage) {
        Population moved = requireNonNull(local)
                .move(z, requireNonNull(settings.localMove()).steps(), 1, stage);
        return Em2cIteration.LocalMove.NONE.move(moved, weighted, stage);
    }

    private void report(int t, WeightedPool weighted, Stage stage) {
        Draws x = weighted.pool().x();
        WeightedPool.Tempered y = weighted.y();
        Map<String, Double> diagnostics = new HashMap<>();
        diagnostics.put("essX", weighted.x().ess());
        diagnostics.put("epsilonX", weighted.x().exponent());
        diagnostics.put("lambda", weighted.lambda() * ((double) cost.particles() / x.size()));
        if (y != null) {
            diagnostics.put("essY", y.ess());
            diagnostics.put("epsilonY", y.exponent());
            diagnostics.put("acceptance", kernel.acceptance());
            diagnostics.put("stepSize", kernel.stepSize());
        }
        if (local != null) diagnostics.put("localAcceptance", local.acceptance());
        if (settings.explorer() == Em2c.Exploration.MODE_SEARCH) diagnostics.put("modes", (double) modes.size());
        double ess = y == null ? weighted.x().ess() : Math.min(weighted.x().ess(), y.ess());
        if (ess < Math.min(COLLAPSED, 1 + cost.particles() / 100.0)) collapses++;
        run.report(
                Math.max(0, cost.iterations() - t - 1),
                diagnostics,
                () -> settings.output() == Em2c.Output.PROPOSAL || !x.hasMass()
                        ? stage.draw(proposal, run.draws())
                        : resample(x, stage));
    }

    /** A kernel may spend less than it declares. Further iterations then bring the run up to 90% of its budget. */
    private boolean hasSpareBudget(int t) {
        return !run.plan().isMatchedBy(run.spent() + cost.last())
                && run.remaining() - cost.last() >= cost.particles() * cost.meteredRate(t);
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
        kernel.startFrom(saved.stepSize);
        if (local != null) local.startFrom(saved.localStepSize);
        return saved.done;
    }
}
