package org.em2c.baselines;

import static org.em2c.core.toolkit.PortableMath.log;
import static org.em2c.core.toolkit.PortableMath.square;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.em2c.api.Limits;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Stage;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Mover;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * How well a population has forgotten where it was: the correlation, over its particles, between then and now. It is
 * taken for the coordinates on average, squared for the slowest of them, and by ranks for a statistic such as the log
 * likelihood. Between separate modes a correlation never falls to zero, so one that has stopped falling counts as mixed
 * too.
 */
final class Mixing {
    /** The most particles to look at, which measure a correlation to about 0.04. */
    private static final int MOST_PARTICLES = 512;

    /** A correlation has stopped falling if twice the steps take it less than this much further from 1. */
    private static final double PLATEAU = 1.15;

    /** The most by which the steps that are needed are taken to exceed those that were made. */
    private static final double MOST_EXTRAPOLATION = 10;

    private final double goal;
    private final int[] watched;
    private final @Nullable Function<Population, double[]> statistic;
    private final Points firstPoints;
    private final double[] firstStatistic;
    private final TreeMap<Long, double[]> correlations = new TreeMap<>();
    private long steps;

    /** Starts from where a population is. The statistic, if there is one, must cost no evaluations. */
    Mixing(Population population, double goal, @Nullable Function<Population, double[]> statistic) {
        this.goal = goal;
        this.statistic = statistic;
        int count = Math.min(MOST_PARTICLES, population.size());
        watched = IntStream.range(0, count)
                .map(i -> (int) ((long) i * population.size() / count))
                .toArray();
        firstPoints = population.points().select(watched);
        firstStatistic = statistic(population);
    }

    /**
     * Moves the population in rounds that grow, adapting the step size, until it has mixed.
     *
     * @param least the units to spend even if it mixes sooner
     * @param most the units to stop at even if it has not mixed, though it always tries the kernel's own steps
     * @param limit the units never to pass
     */
    Population move(
            Mover mover, KernelCost cost, Population population, long least, long most, long limit, Stage stage) {
        Population moved = population;
        long spent = 0;
        for (int round = 0; ; round++) {
            long wanted = isMixed() ? Math.min(least, most) : most;
            long length = Math.min(
                    Math.max(cost.steps(), steps / 2),
                    Math.min(Limits.STEPS, mover.affordable(moved.size(), wanted - spent)));
            if (round > 0 && length < (cost.kernel().isInvariant() ? 1 : 2)) return moved;
            int taken = (int) Math.max(length, round == 0 ? cost.steps() : 0);
            Mover.Moved move =
                    mover.move(moved, taken, round < 2 ? 0.7 : 0.4, limit - spent, stage.stage("round", round));
            moved = move.population();
            spent += move.spent();
            steps += move.steps();
            if (move.steps() > 0) correlations.put(steps, measure(moved));
            if (move.steps() < taken || (spent == 0 && steps > ChainGroup.MOST_IDLE_STEPS)) return moved;
        }
    }

    boolean isMixed() {
        return correlation() <= goal;
    }

    /** Returns the largest of the correlations that are still falling: 0 if none is, and 1 before any step. */
    double correlation() {
        return correlationAfter(steps);
    }

    /** Returns the steps after which the population had mixed, or would have at its rate so far. */
    double stepsNeeded() {
        for (long after : correlations.keySet()) {
            double correlation = correlationAfter(after);
            if (correlation <= goal) return (double) after;
        }
        return (double) Math.max(1, steps)
                * Math.min(MOST_EXTRAPOLATION, log(goal) / Math.min(-1e-9, log(correlation())));
    }

    private double correlationAfter(long count) {
        double[] now = correlations.get(count);
        if (now == null) return 1;
        Map.Entry<Long, double[]> half = count < 4 ? null : correlations.floorEntry(count / 2);
        double largest = 0;
        for (int k = 0; k < now.length; k++) {
            boolean stopped =
                    half != null && half.getValue()[k] < 1 - 1e-12 && 1 - now[k] < PLATEAU * (1 - half.getValue()[k]);
            if (!stopped) largest = Math.max(largest, now[k]);
        }
        return largest;
    }

    private double[] measure(Population population) {
        Points points = population.points().select(watched);
        int d = points.dimension();
        double total = 0;
        double slowest = 0;
        for (int j = 0; j < d; j++) {
            double correlation = correlation(firstPoints.coordinate(j), points.coordinate(j));
            total += correlation;
            slowest = Math.max(slowest, correlation);
        }
        // The largest of d estimates is too high by about this, by chance alone.
        double chance = (1 - square(slowest)) * Math.sqrt(2 * log(d) / watched.length);
        return new double[] {
            total / d, square(Math.max(0, slowest - chance)), rankCorrelation(firstStatistic, statistic(population))
        };
    }

    private double[] statistic(Population population) {
        if (statistic == null) return new double[0];
        double[] all = statistic.apply(population);
        return Arrays.stream(watched).mapToDouble(i -> all[i]).toArray();
    }

    /** Returns Spearman's correlation, or 0 if either list is constant. */
    static double rankCorrelation(double[] before, double[] after) {
        return correlation(ranks(before), ranks(after));
    }

    /** Ties get one rank, wherever among them the search ends. */
    private static double[] ranks(double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        return Arrays.stream(values)
                .map(value -> Arrays.binarySearch(sorted, value))
                .toArray();
    }

    private static double correlation(double[] a, double[] b) {
        double meanA = Weights.sum(a) / a.length;
        double meanB = Weights.sum(b) / b.length;
        double ab = 0;
        double aa = 0;
        double bb = 0;
        for (int i = 0; i < a.length; i++) {
            ab += (a[i] - meanA) * (b[i] - meanB);
            aa += square(a[i] - meanA);
            bb += square(b[i] - meanB);
        }
        return aa > 0 && bb > 0 ? ab / Math.sqrt(aa) / Math.sqrt(bb) : 0;
    }
}
