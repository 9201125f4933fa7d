package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.check.TrialSearch.Found;
import org.em2c.core.toolkit.PortableMath;

/** Tests how the particles of a batch depend on each other: not at all, or as an ensemble that spans the space. */
final class PopulationChecks {
    private static final int BATCH = 24;
    private static final int STEPS = 4;
    private static final int PILOT_PAIRS = 60;
    private static final int FEWEST_PAIRS = 100;
    private static final int MOST_PAIRS = 600;

    /** The work of the test of independence, as {@link WorkMeter} counts it. */
    private static final double WORK = 4e8;

    private static final int ENSEMBLE_STEPS = 30;

    /** A distance from a flat below this many standard deviations is rounding error. */
    private static final double ROUNDING = 1e-7;

    private PopulationChecks() {}

    /** Neighbours that are exact draws, stretched by a factor about the watched particle and shifted by so many sds. */
    private record Crowd(String name, double factor, double shift) {}

    /**
     * Moves one particle from one point with one stream, among exact draws and among other neighbours. Where it ends
     * may differ, since the neighbours use up the stream differently, but must have one distribution.
     */
    static Outcome independence(Found found, double effort, double level, Stage stage) {
        Trial trial = found.trial();
        List<Crowd> crowds = List.of(new Crowd("huddled together", 0.03, 2), new Crowd("scattered", 6, 0));
        int pairs = (int) clamp(
                effort
                        * WORK
                        / ((1 + crowds.size()) * BATCH * STEPS * found.pilot().work()),
                FEWEST_PAIRS,
                MOST_PAIRS);
        double[] start = trial.bed().draw(1, stage.stage("start", 0).random(0)).values();
        Crowd usual = new Crowd("exact draws", 1, 0);
        Density meter = trial.bed().density();
        Bins bins = new Bins(meter, ends(trial, start, usual, PILOT_PAIRS, stage.stage("pilot", 0)));
        byte[][] among = bins.of(new Particles(meter, ends(trial, start, usual, pairs, stage)));
        for (Crowd crowd : crowds) {
            Balance balance = new Balance(bins);
            balance.add(among, bins.of(new Particles(meter, ends(trial, start, crowd, pairs, stage))));
            if (balance.evidence().rejects(level / crowds.size())) {
                return Outcome.failed(
                        trial + ", a particle moves otherwise when the others of its batch are " + crowd.name
                                + " (z = " + Outcome.brief(balance.evidence().z())
                                + "). Samplers cut a population into batches of any size. An ensemble move must override fewestWalkers, and a kernel that learns from the population must do so in Adaptive.adapt");
            }
        }
        return Outcome.passed(
                "a particle's moves do not depend on the others of its batch, in " + pairs + " comparisons");
    }

    private static Points ends(Trial trial, double[] start, Crowd crowd, int count, Stage stage) {
        return Points.of(stage.map(count, k -> {
                    RandomStream random = stage.random(k);
                    Points points = trial.bed().draw(BATCH, random);
                    for (int j = 0; j < start.length; j++) {
                        for (int i = 0; i < BATCH; i++)
                            points.set(
                                    i,
                                    j,
                                    start[j]
                                            + crowd.shift * trial.bed().sd()[j]
                                            + crowd.factor * (points.get(i, j) - start[j]));
                    }
                    points.setPoint(k % BATCH, start);
                    trial.move(new Particles(trial.guarded(BATCH * STEPS), points), STEPS, random);
                    return points.point(k % BATCH);
                })
                .toArray(double[][]::new));
    }

    /** Moves ensembles of the fewest walkers, which must not be caught in the flat that they first span. */
    static Outcome ensemble(List<Trial> trials, Stage stage) {
        for (Trial trial : trials) {
            int d = trial.bed().sd().length;
            int fewest = trial.kernel().fewestWalkers(trial.bed().traits());
            if (fewest <= 1 || fewest > d) continue;
            RandomStream random = stage.random(trials.indexOf(trial));
            Points before = trial.bed().draw(fewest, random);
            Particles walkers = new Particles(trial.guarded((long) fewest * ENSEMBLE_STEPS), before.copy());
            trial.kernel().move(walkers, ENSEMBLE_STEPS, random);
            boolean moved = !Arrays.equals(before.values(), walkers.points().values());
            if (moved
                    && rank(
                                    Points.concat(List.of(before, walkers.points())),
                                    trial.bed().sd())
                            < fewest) {
                return Outcome.failed(
                        "on " + trial.bed() + ", " + fewest + " walkers never left the " + (fewest - 1) + " of " + d
                                + " dimensions that they first spanned. Let fewestWalkers return more than the dimension");
            }
        }
        return Outcome.passed("the fewest walkers that it asks for can reach every direction");
    }

    /** Returns the dimension of the flat through some points, by Gram–Schmidt. */
    private static int rank(Points points, double[] sd) {
        List<double[]> basis = new ArrayList<>();
        for (int i = 1; i < points.size(); i++) {
            double[] vector = points.point(i);
            Arrays.setAll(vector, j -> (vector[j] - points.get(0, j)) / sd[j]);
            for (double[] unit : basis) {
                double along = PortableMath.dot(vector, unit);
                Arrays.setAll(vector, j -> vector[j] - along * unit[j]);
            }
            double length = Math.sqrt(PortableMath.dot(vector, vector));
            if (length > ROUNDING)
                basis.add(Arrays.stream(vector).map(value -> value / length).toArray());
        }
        return basis.size();
    }
}
