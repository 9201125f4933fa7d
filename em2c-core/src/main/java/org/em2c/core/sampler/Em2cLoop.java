package org.em2c.core.sampler;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.StepTuner;
import org.em2c.core.internal.numerics.Weights;
import org.jspecify.annotations.Nullable;

/** One run of Algorithm 1. */
final class Em2cLoop {
    /** Weights have collapsed when fewer particles than this count, or than 1% of a small population. */
    private static final double COLLAPSED = 10;

    private final Em2c settings;
    private final Run run;
    private final Em2cCost cost;
    private final StepTuner explorer;
    private final @Nullable StepTuner local;
    private Proposal proposal;
    private int collapses;

    /** All that an interrupted run needs. */
    record Checkpoint(int done, Proposal proposal, double stepSize, double localStepSize, int collapses) {}

    /** Particles with their log ratios π/μ, and the weights (π/μ)^ε at the largest exponent that the floor allows. */
    private record Weighed(Population particles, double[] logRatios, double exponent, double[] weights) {
        double ess() {
            return Weights.effectiveSampleSize(weights);
        }
    }

    Em2cLoop(Em2c settings, Run run) {
        this.settings = settings;
        this.run = run;
        cost = new Em2cCost(settings, run.plan());
        explorer = new StepTuner(settings.kernel(), run.plan().traits());
        local = settings.localMove() == null
                ? null
                : new StepTuner(settings.localMove(), run.plan().traits());
        proposal = run.start();
    }

    Sample sample() {
        for (int t = run.resume(Checkpoint.class).map(this::restore).orElse(0); ; t++) {
            Weighed x = iterate(t);
            int done = t + 1;
            if (done >= cost.iterations() && !hasSpareBudget(done)) return finish(x, done);
            run.checkpoint(() -> new Checkpoint(
                    done, proposal, explorer.stepSize(), local == null ? Double.NaN : local.stepSize(), collapses));
        }
    }

    /** Draw, explore, weigh, resample, move, project. */
    private Weighed iterate(int t) {
        Stage stage = run.stage("iteration", t);
        Population drawn = Population.draw(run.target(), proposal, cost.particles(), stage.stage("draw", 0));
        drawn.evaluate(settings.firstEvaluated(t), stage);
        Weighed x = weigh(drawn, t, stage);
        Weighed y = null;
        double lambda = 1;
        Population pool = drawn;
        double[] weights = x.weights;
        if (settings.explores(t)) {
            y = weigh(
                    explorer.move(
                            drawn.map(Particles::copy, stage), settings.kernel().steps(), 1, stage.stage("explore", 0)),
                    t,
                    stage);
            lambda = lambda(x, y, t);
            pool = drawn.plus(y.particles);
            weights = mix(lambda, x.weights, y.weights);
        }
        Population z = pool.select(
                settings.resampling()
                        .indices(
                                weights,
                                cost.particles(),
                                stage.stage("resample", 0).random(0)),
                stage);
        if (local != null)
            z = local.move(z, requireNonNull(settings.localMove()).steps(), 1, stage.stage("move", 0));
        proposal = settings.family().fit(z.points(), proposal, stage.stage("project", 0));
        report(t, x, y, lambda, stage.stage("report", 0));
        return x;
    }

    /** Particles that all have zero density get no weight, and leave it to the other population. */
    private Weighed weigh(Population particles, int t, Stage stage) {
        double[] logRatios = particles.logRatios(proposal, stage);
        if (Weights.max(logRatios) == Double.NEGATIVE_INFINITY && settings.explores(t))
            return new Weighed(particles, logRatios, Double.NaN, new double[logRatios.length]);
        double exponent = Weights.largestExponent(logRatios, settings.epsilon().at(t), settings.essFloor());
        return new Weighed(particles, logRatios, exponent, Weights.normalised(logRatios, exponent));
    }

    /**
     * The proof's rule is B/(B − A) where B is positive, with A = log ∫f^ε dμ, B = log ∫f^ε dμK and f = π/μ.
     * Normalising π takes Z, which is estimated from the same draws.
     */
    private double lambda(Weighed x, Weighed y, int t) {
        if (Double.isNaN(x.exponent) && Double.isNaN(y.exponent)) {
            throw new SamplingException("every particle of iteration " + (t + 1)
                    + " has zero density. Move `start` to where the target has mass");
        }
        if (Double.isNaN(x.exponent) || Double.isNaN(y.exponent)) return Double.isNaN(x.exponent) ? 0 : 1;
        if (settings.lambdaRule() == Em2c.LambdaRule.GIVEN)
            return settings.lambda().at(t);
        double epsilon = settings.epsilon().at(t);
        double logZ = logMeanPower(x.logRatios, 0, 1);
        double stay = logMeanPower(x.logRatios, logZ, epsilon);
        double go = logMeanPower(y.logRatios, logZ, epsilon);
        return go > 0 ? Math.min(1, go / (go - stay)) : settings.lambda().at(t);
    }

    private static double logMeanPower(double[] logs, double shift, double exponent) {
        return Weights.logSumExp(Arrays.stream(logs)
                        .map(value -> exponent * (value - shift))
                        .toArray())
                - log(logs.length);
    }

    private static double[] mix(double lambda, double[] first, double[] second) {
        double[] weights = new double[first.length + second.length];
        for (int i = 0; i < first.length; i++) {
            weights[i] = lambda * first[i];
            weights[first.length + i] = (1 - lambda) * second[i];
        }
        return weights;
    }

    private void report(int t, Weighed x, @Nullable Weighed y, double lambda, Stage stage) {
        Map<String, Double> diagnostics =
                new HashMap<>(Map.of("essX", x.ess(), "epsilonX", x.exponent, "lambda", lambda));
        if (y != null)
            diagnostics.putAll(Map.of(
                    "essY",
                    y.ess(),
                    "epsilonY",
                    y.exponent,
                    "acceptance",
                    explorer.acceptance(),
                    "stepSize",
                    explorer.stepSize()));
        if (local != null) diagnostics.put("localAcceptance", local.acceptance());
        collapses +=
                Math.min(x.ess(), y == null ? x.ess() : y.ess()) < Math.min(COLLAPSED, 1 + cost.particles() / 100.0)
                        ? 1
                        : 0;
        run.report(
                Math.max(0, cost.iterations() - t - 1),
                diagnostics,
                () -> settings.output() == Em2c.Output.PROPOSAL || Double.isNaN(x.exponent)
                        ? stage.draw(proposal, run.draws())
                        : resample(x.particles.points(), x.logRatios, stage));
    }

    /** A kernel may spend less than it declares. Further iterations then bring the run up to 90% of its budget. */
    private boolean hasSpareBudget(int t) {
        return !run.plan().isMatchedBy(run.spent() + cost.last())
                && run.remaining() - cost.last() >= cost.particles() * cost.meteredRate(t);
    }

    private Sample finish(Weighed last, int iterations) {
        if (collapses > 0) {
            run.warn(
                    "The weights collapsed onto a few particles in " + collapses + " of " + iterations
                            + " iterations, so the proposal may have lost modes or shrunk to spikes. An `essFloor` of 0.1 prevents that.");
        }
        Stage stage = run.stage("output", 0);
        if (settings.output() == Em2c.Output.PROPOSAL) {
            // The last iteration's draws are an importance sample that has been paid for.
            return Sample.of(stage.draw(proposal, run.draws()))
                    .withWeights(last.particles.points(), last.logRatios)
                    .withProposal(proposal);
        }
        Population drawn = Population.draw(run.target(), proposal, run.draws(), stage);
        double[] logRatios = drawn.logRatios(proposal, stage);
        Points points = drawn.points();
        return Sample.of(resample(points, logRatios, stage))
                .withWeights(points, logRatios)
                .withProposal(proposal);
    }

    private Points resample(Points points, double[] logRatios, Stage stage) {
        RandomStream random = stage.stage("resample", 0).random(0);
        return points.select(Weights.shuffled(
                settings.resampling().indices(Weights.normalised(logRatios, 1), run.draws(), random), random));
    }

    private int restore(Checkpoint saved) {
        proposal = saved.proposal;
        collapses = saved.collapses;
        explorer.startFrom(saved.stepSize);
        if (local != null) local.startFrom(saved.localStepSize);
        return saved.done;
    }
}
