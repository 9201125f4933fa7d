package org.em2c.core.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.em2c.api.InvalidInputException;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;
import org.em2c.core.internal.run.OverspentException;
import org.em2c.core.internal.runtime.Workers;

/** One run of checks: its random streams, its threads and what it has found. */
final class Examination implements AutoCloseable {
    /** The level of one statistical check. No kind of plugin has more than four. */
    static final double LEVEL = Conformance.FALSE_ALARM_RATE / 4;

    static final int THREADS = 4;
    private final long seed;
    private final double effort;
    private final Workers workers = new Workers(THREADS);
    private final List<Finding> findings = new ArrayList<>();

    Examination(long seed, double effort) {
        this.seed = seed;
        this.effort = effort;
    }

    /** Returns the factor on the work of the statistical checks of kernels and samplers. */
    double effort() {
        return effort;
    }

    long seed() {
        return seed;
    }

    List<Finding> findings() {
        return findings;
    }

    /** Returns a stage on the calling thread, where state that a plugin shares by mistake cannot blur other checks. */
    Stage serial(String name) {
        return Workers.serial(seed).stage(name, 0);
    }

    /** Returns the same streams on several threads. */
    Stage parallel(String name) {
        return workers.stage(seed).stage(name, 0);
    }

    /** Runs a check, records its outcome, and returns whether it did not fail. */
    boolean check(String name, Supplier<Outcome> check) {
        Outcome outcome;
        try {
            outcome = check.get();
        } catch (InvalidInputException | SamplingException | OverspentException | WorkMeter.Runaway e) {
            outcome = Outcome.failed(e.getMessage() + (e.getCause() == null ? "" : place(e.getCause())));
        } catch (RuntimeException | LinkageError | StackOverflowError | AssertionError e) {
            outcome = Outcome.failed("it threw " + e + place(e));
        }
        findings.add(new Finding(name, outcome.status(), outcome.detail()));
        return outcome.status() != Finding.Status.FAILED;
    }

    /** Checks that work gives the same digest twice on one thread, and then on several. */
    boolean checkDeterminism(Function<Stage, String> digest) {
        return check("determinism", () -> {
            String first = digest.apply(serial("determinism"));
            return determinism(first, digest.apply(serial("determinism")), digest.apply(parallel("determinism")));
        });
    }

    static Outcome determinism(String first, String again, String threaded) {
        if (!first.equals(again)) {
            return Outcome.failed(
                    "one seed gave two results. Take all randomness from the given RandomStream or Stage (no Math.random or new Random), and keep no state between calls, such as an adaptation that never stops");
        }
        return first.equals(threaded)
                ? Outcome.passed("equal bits when repeated, and on 1 and " + THREADS + " threads")
                : Outcome.failed(
                        "1 and " + THREADS
                                + " threads gave different bits. Look for a field or an array that calls share, and for sums whose order depends on the threads");
    }

    /** Returns the innermost line outside the JDK and the framework. */
    private static String place(Throwable failure) {
        return Arrays.stream(failure.getStackTrace())
                .filter(frame ->
                        !frame.getClassName().matches("(java|jdk|sun|org\\.em2c\\.(api|core\\.internal))\\..*"))
                .findFirst()
                .map(frame -> ", at " + frame.getFileName() + ":" + frame.getLineNumber())
                .orElse("");
    }

    @Override
    public void close() {
        workers.close();
    }
}
