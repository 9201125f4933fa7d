package org.em2c.core.internal.run;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.em2c.api.DerivedQuantities;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.summary.Marginals;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.result.DerivedEstimate;
import org.em2c.core.toolkit.Weights;

/** A target's derived quantities, at a run's draws and at its weighted points. */
record Derived(List<String> names, Points atDraws, Points atWeighted) {
    /** Points that the target is given at once. */
    private static final int BATCH = 1024;

    static List<String> names(Target target) {
        return target instanceof DerivedQuantities quantities ? List.copyOf(quantities.derivedNames()) : List.of();
    }

    /** Works them out, if there are any, for a sample in the user's coordinates. A point of no weight gets NaN. */
    static Optional<Derived> of(Target target, Sample sample, Stage stage) {
        if (!(target instanceof DerivedQuantities quantities) || names(target).isEmpty()) return Optional.empty();
        Points draws = sample.draws();
        Optional<Points> atWeighted =
                sample.weighted().map(weighted -> at(quantities, weighted.points(), weighted.logWeights(), stage));
        Points atDraws = at(quantities, draws, new double[draws.size()], stage);
        return Optional.of(new Derived(names(target), atDraws, atWeighted.orElse(atDraws)));
    }

    private static Points at(DerivedQuantities target, Points points, double[] logWeights, Stage stage) {
        int[] alive = IntStream.range(0, points.size())
                .filter(i -> logWeights[i] > Double.NEGATIVE_INFINITY)
                .toArray();
        Points all = new Points(target.derivedNames().size(), points.size());
        Arrays.fill(all.values(), Double.NaN);
        stage.forEach((alive.length + BATCH - 1) / BATCH, batch -> {
            int[] own = Arrays.copyOfRange(alive, batch * BATCH, Math.min(alive.length, (batch + 1) * BATCH));
            Points values = new Points(all.dimension(), own.length);
            try {
                target.derive(points.select(own), values);
            } catch (RuntimeException e) {
                throw e instanceof SamplingException ? e : new SamplingException("a derived quantity failed: " + e, e);
            }
            for (int i = 0; i < own.length; i++) all.setPoint(own[i], values.point(i));
        });
        return all;
    }

    List<DerivedEstimate> estimates(double[] weights, boolean hasErrors) {
        return IntStream.range(0, names.size())
                .mapToObj(k -> {
                    int[] finite = finite(k);
                    double[] own =
                            Arrays.stream(finite).mapToDouble(i -> weights[i]).toArray();
                    double total = Weights.sum(own);
                    double none = Double.NaN;
                    if (total == 0) return new DerivedEstimate(names.get(k), none, none, none, none, none, none);
                    Arrays.setAll(own, i -> own[i] / total);
                    Marginals summary = Marginals.of(
                            Points.wrap(1, atWeighted.coordinate(k)).select(finite), own, Space.of(Box.open(1)));
                    return new DerivedEstimate(
                            names.get(k),
                            summary.mean()[0],
                            summary.sd()[0],
                            hasErrors ? summary.meanError()[0] : none,
                            summary.median()[0],
                            summary.q5()[0],
                            summary.q95()[0]);
                })
                .toList();
    }

    List<String> warnings() {
        return IntStream.range(0, names.size())
                .boxed()
                .flatMap(k -> {
                    long bad = Arrays.stream(atDraws.coordinate(k))
                            .filter(value -> !Double.isFinite(value))
                            .count();
                    return bad == 0
                            ? Optional.<String>empty().stream()
                            : Optional.of("The derived quantity " + names.get(k) + " is NaN or infinite at "
                                            + Digits.count(bad, "draw") + ". Its summary leaves them out.")
                                    .stream();
                })
                .toList();
    }

    private int[] finite(int k) {
        return IntStream.range(0, atWeighted.size())
                .filter(i -> Double.isFinite(atWeighted.get(i, k)))
                .toArray();
    }
}
