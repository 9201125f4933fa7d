package org.em2c.bench.internal.run;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.api.Truth;
import org.em2c.core.internal.space.Space;
import org.jspecify.annotations.Nullable;

/** What the metrics of one seed score against. It evaluates the target at the reference at most once. */
record Ground(
        Target target,
        Optional<Points> reference,
        Stage stage,
        OptionalLong evaluations,
        Supplier<double[]> atReference)
        implements Truth {
    /** Points for each call of the target. Smaller batches share out better among threads. */
    private static final int BATCH = 256;

    static Ground of(Target target, @Nullable Points reference, Stage stage) {
        AtomicReference<double @Nullable []> known = new AtomicReference<>();
        return new Ground(target, Optional.ofNullable(reference), stage, OptionalLong.empty(), () -> {
            // No lock, which would be held while threads wait for each other.
            double[] values = known.get();
            values = values == null ? logDensities(target, requireNonNull(reference), stage) : values;
            known.set(values);
            return values;
        });
    }

    Ground afterSpending(long spent) {
        return new Ground(target, reference, stage, OptionalLong.of(spent), atReference);
    }

    /** Returns this with some rows of its reference, which may repeat, as the reference. */
    Ground withRows(int[] rows) {
        return new Ground(target, reference.map(points -> points.select(rows)), stage, evaluations, () -> {
            double[] all = atReference.get();
            return Arrays.stream(rows).mapToDouble(row -> all[row]).toArray();
        });
    }

    @Override
    public double[] referenceLogDensities() {
        return atReference.get().clone();
    }

    @Override
    public double[] logDensities(Points points) {
        return logDensities(target, points, stage);
    }

    /**
     * A reference file may have rows outside the target's bounds or constraints, where the target must not be called.
     */
    private static double[] logDensities(Target target, Points points, Stage stage) {
        double[] values = new double[points.size()];
        Arrays.fill(values, Double.NEGATIVE_INFINITY);
        boolean[] allowed = Space.of(target).contains(points);
        int[] inside =
                IntStream.range(0, allowed.length).filter(row -> allowed[row]).toArray();
        stage.forEach((inside.length + BATCH - 1) / BATCH, batch -> {
            int[] rows = Arrays.copyOfRange(inside, batch * BATCH, Math.min(inside.length, (batch + 1) * BATCH));
            double[] found = new double[rows.length];
            target.logDensity(points.select(rows), found);
            for (int i = 0; i < rows.length; i++) {
                if (!Double.isNaN(found[i])) values[rows[i]] = found[i];
            }
        });
        return values;
    }
}
