package org.em2c.core.internal.run;

import java.util.Optional;
import java.util.function.Consumer;
import org.em2c.api.Points;
import org.em2c.api.SamplingException;
import org.em2c.core.internal.text.Digits;

/** Finds the point at which a Java target throws, by asking it again about halves of the batch. */
final class Culprit {
    private Culprit() {}

    /** Returns the failure of a run whose target threw at some points, which are in the user's coordinates. */
    static SamplingException failure(RuntimeException thrown, Points points, Consumer<Points> call) {
        if (thrown instanceof SamplingException worded) return worded;
        String place =
                find(points, call).map(point -> " at " + Digits.point(point)).orElse("");
        return new SamplingException("the target failed" + place + ": " + thrown, thrown);
    }

    private static Optional<double[]> find(Points points, Consumer<Points> call) {
        Points suspects = points;
        while (suspects.size() > 1) {
            int half = suspects.size() / 2;
            Points first = suspects.slice(0, half);
            suspects = throwsAt(first, call) ? first : suspects.slice(half, suspects.size() - half);
        }
        return throwsAt(suspects, call) ? Optional.of(suspects.point(0)) : Optional.empty();
    }

    private static boolean throwsAt(Points points, Consumer<Points> call) {
        try {
            call.accept(points.copy());
            return false;
        } catch (RuntimeException e) {
            return true;
        }
    }
}
