package org.em2c.baselines;

import static org.em2c.core.toolkit.PortableMath.log;
import static org.em2c.core.toolkit.PortableMath.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.core.toolkit.Weights;

/**
 * The points of any number of nested runs, merged. Each was live between the bound at its birth and its own likelihood,
 * which gives the number n of live points at every death. A death takes 1/n of the prior's remaining volume, which is
 * right where likelihoods tie too.
 */
final class DeadPoints {
    /** Points that weigh less than e^−20 of the heaviest are left out of the sample. */
    private static final double NEGLIGIBLE = 20;

    private final List<Point> points = new ArrayList<>();

    /** A point, and the bound under which it was drawn: NaN for a draw from the whole prior. */
    record Point(double[] position, double logLikelihood, double birth) {}

    void add(List<Point> more) {
        points.addAll(more);
    }

    /** Returns a copy with more points. */
    DeadPoints with(List<Point> more) {
        DeadPoints copy = new DeadPoints();
        copy.add(points);
        copy.add(more);
        return copy;
    }

    Points draws(int count, Stage stage) {
        return sample(count, stage).draws();
    }

    /** Returns the weighted points, a resample of them, and log Z with the error that the unknown volumes give it. */
    Sample sample(int count, Stage stage) {
        points.sort(Comparator.comparingDouble(Point::logLikelihood));
        double[] births = points.stream()
                .mapToDouble(Point::birth)
                .filter(birth -> !Double.isNaN(birth))
                .sorted()
                .toArray();
        int[] live = new int[points.size()];
        double[] logWeights = new double[points.size()];
        double logVolume = 0;
        int born = 0;
        for (int i = 0; i < live.length; i++) {
            while (born < births.length && births[born] < points.get(i).logLikelihood) born++;
            live[i] = live.length - births.length + born - i;
            logWeights[i] = points.get(i).logLikelihood + logVolume - log(live[i]);
            logVolume += log(1 - 1.0 / live[i]);
        }
        double[] shares = Weights.normalised(logWeights, 1);
        double logZ = Weights.logSumExp(logWeights);

        // An error of 1/n in one log shrinkage scales all later weight, and takes the difference from this point's.
        double variance = 0;
        double later = 1;
        for (int i = 0; i < live.length; i++) {
            later -= shares[i];
            variance += square((later - shares[i] * (live[i] - 1)) / live[i]);
        }

        double least = Weights.max(logWeights) - NEGLIGIBLE;
        int[] kept = IntStream.range(0, live.length)
                .filter(i -> logWeights[i] > least)
                .toArray();
        Points weighted = Points.of(
                Arrays.stream(kept).mapToObj(i -> points.get(i).position).toArray(double[][]::new));
        double[] keptWeights = Arrays.stream(kept)
                .mapToDouble(i -> logWeights[i] + log(kept.length))
                .toArray();
        return Sample.of(Weights.resample(weighted, keptWeights, count, stage.random(0)))
                .withWeights(weighted, keptWeights)
                .withEvidence(logZ, Math.sqrt(variance))
                .withStatistic("deadPoints", live.length);
    }
}
