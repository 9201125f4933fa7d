package org.em2c.baselines;

import java.util.Arrays;
import java.util.Map;
import java.util.function.Consumer;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Mover;
import org.em2c.core.toolkit.Sizing;
import org.em2c.core.toolkit.Tempered;
import org.em2c.core.toolkit.Weights;

/** One run of {@link Ais}. */
final class AisRun {
    /** How often the metric is learned: more often would cost time, and follow the target no better. */
    private static final int MOST_LESSONS = 200;

    /** The particles have not mixed if their order by log ratio keeps this correlation through a quarter of the run. */
    private static final double UNMIXED = 0.85;

    private static final int FEWEST_TO_JUDGE = 30;

    /** A particle whose log weight lies this far below the best is trapped away from the mass. */
    private static final double HOPELESS = 20;

    private final Run run;
    private final KernelCost cost;
    private final Schedule schedule;
    private final long expected;
    private final Mover mover;
    private final Progress progress;
    private final double[] logWeights;

    /** Takes the units that the whole run is expected to spend, a pilot's included. */
    AisRun(Run run, KernelCost cost, int size, Schedule schedule, long expected) {
        this.run = run;
        this.cost = cost;
        this.schedule = schedule;
        this.expected = expected;
        mover = Tempering.mover(run, cost.kernel());
        progress = new Progress(run);
        logWeights = new double[size];
    }

    Sample sample() {
        Population population = first();
        long levels = schedule.levels();
        long began = run.spent();
        double[] earlier = new double[0];
        double beta = 0;
        for (long level = 1; level <= levels; level++) {
            Stage stage = run.stage("temperature", (int) level);
            double next = Math.max(beta, schedule.beta().applyAsDouble(level));
            double[] logRatios = population.collect(Tempered::logRatios, stage);
            for (int i = 0; i < logWeights.length; i++) {
                if (next > beta && logWeights[i] > Double.NEGATIVE_INFINITY)
                    logWeights[i] += (next - beta) * logRatios[i];
            }
            beta = next;
            if (level == levels && levels >= 4) warnIfUnmixed(earlier, logRatios);
            population = population.map(chunk -> Tempered.at(next, chunk), stage);
            Pilot pilot = schedule.pilot();
            if (pilot != null && beta <= pilot.reached() && isDegenerate())
                mover.restore(pilot.rungs().get(pilot.indexOf(beta)).tuning());
            else if ((level - 1) % Math.max(1, levels / MOST_LESSONS) == 0) mover.learn(population);
            if (level == levels - levels / 4) earlier = logRatios;

            Consumer<Population> observer = moved -> progress.reach(
                    progress.spentShare(expected), () -> diagnostics(next), () -> resample(moved.points(), "report"));
            long readings = Sizing.product(logWeights.length, cost.reading(), levels - level);
            population =
                    Moves.inRounds(mover, population, steps(level, began), run.remaining() - readings, stage, observer);
            if (level == levels) population = Moves.untilMatched(run, mover, population, observer);
        }

        Points points = population.points();
        Points draws = resample(points, "draws");
        progress.finish(diagnostics(1), draws);
        mover.warnIfStuck(run, mover.acceptance());
        Tempering.warnIfInexact(run, cost.kernel());
        return Sample.of(draws)
                .withWeights(points, logWeights)
                .withStatistic("temperatures", (double) levels)
                .withStatistic("acceptance", mover.acceptance())
                .withStatistic("stepSize", mover.stepSize());
    }

    /** Returns whether over a tenth of the particles have fallen hopelessly behind, and so would mislead the tuning. */
    private boolean isDegenerate() {
        double least = Weights.max(logWeights) - HOPELESS;
        return Arrays.stream(logWeights)
                        .filter(weight -> weight < least && weight > Double.NEGATIVE_INFINITY)
                        .count()
                > logWeights.length / 10;
    }

    private void warnIfUnmixed(double[] earlier, double[] logRatios) {
        if (logRatios.length >= FEWEST_TO_JUDGE && Mixing.rankCorrelation(earlier, logRatios) > UNMIXED)
            run.warn(
                    "The particles kept their order by likelihood through the last quarter of the temperatures, so they have not mixed, and log Z and the draws may be unreliable. Give a larger budget.");
    }

    /** Where steps vary in cost, each level takes as many as keep the spending in pace with the levels. */
    private long steps(long level, long began) {
        if (cost.kernel().hasFixedCost() || run.plan().budget().isEmpty()) return cost.steps();
        double pace = (double) began + (double) (expected - began) * (double) level / (double) schedule.levels();
        double slack = logWeights.length * (mover.stepCost() / 2 - cost.reading());
        return mover.affordable(logWeights.length, (long) (pace + slack) - run.spent());
    }

    /** A particle of zero density keeps zero weight, but moves on as a copy of another, so as not to mislead tuning. */
    private Population first() {
        Stage stage = run.stage(run.spent() == 0 ? "start" : "particles", 0);
        Tempered target = Tempered.of(run);
        Population population = Population.draw(target, target.reference(), logWeights.length, stage);
        population.evaluate(cost.entryValues(), stage);
        double[] alive = Weights.normalised(population.collect(Particles::logDensity, stage), 0);
        for (int i = 0; i < alive.length; i++) logWeights[i] = alive[i] > 0 ? 0 : Double.NEGATIVE_INFINITY;
        return Starts.revived(population, stage);
    }

    private Points resample(Points points, String purpose) {
        return Weights.resample(
                points, logWeights, run.draws(), run.stage(purpose, 0).random(0));
    }

    private Map<String, Double> diagnostics(double beta) {
        return Map.of(
                "temperature",
                beta,
                "ess",
                Weights.effectiveSampleSize(Weights.normalised(logWeights, 1)),
                "acceptance",
                mover.acceptance(),
                "stepSize",
                mover.stepSize());
    }
}
