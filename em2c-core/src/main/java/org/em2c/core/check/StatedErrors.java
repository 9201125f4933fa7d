package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.em2c.api.Stage;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Result;

/**
 * Compares the standard errors that a sampler states, of log Z and of a mean, with its real errors over independent
 * runs. Each run that gives no warning is a trial of Wald's sequential test, which rejects an honest sampler with at
 * most the chance of its level.
 */
final class StatedErrors {
    private static final int MOST_RUNS = 150;

    /** A test ends with a pass once a fault has become this many times less likely than at first. */
    private static final double ACQUITTAL = 20;

    /** The runs that are made at a time. */
    private static final int WAVE = 2;

    /** A sampler that has stated no error in so many runs is taken to state none. */
    private static final int SILENT_RUNS = 6;

    /** The ways in which a stated error can be wrong, each with the event that shows it. */
    private enum Fault {
        /**
         * An exact error is missed by two in 5% of runs, one that is 1.3 times too small in 12%, and 2.1 times in 35%.
         */
        SMALL("more than 2", 0.12, 0.35),

        /**
         * The real error is under a tenth of an exact one in 8% of runs, of 5 times that in 40%, and of 15 times in
         * 85%.
         */
        LARGE("less than 0.1", 0.4, 0.85);

        final String event;
        final double honest;
        final double faulty;

        Fault(String event, double honest, double faulty) {
            this.event = event;
            this.honest = honest;
            this.faulty = faulty;
        }

        boolean isShownBy(double ratio) {
            return this == SMALL ? ratio > 2 : ratio < 0.1;
        }

        double logLikelihoodRatio(int events, int runs) {
            return events * log(faulty / honest) + (runs - events) * log((1 - faulty) / (1 - honest));
        }
    }

    private StatedErrors() {}

    /** Takes a job whose target's log Z and first mean are known. */
    static Outcome run(Job job, double logZ, double mean, double effort, double level, Stage stage) {
        Map<String, List<Double>> ratios = new LinkedHashMap<>();
        boolean states = false;
        boolean open = true;
        for (int done = 0; open && done < effort * MOST_RUNS; done += WAVE) {
            int first = done;
            for (Result result : stage.map(WAVE, k -> SamplerRuns.result(job, stage, first + k))) {
                Map<String, Double> own = ratios(result.estimates(), logZ, mean);
                states |= !own.isEmpty();
                if (result.warnings().isEmpty())
                    own.forEach((name, ratio) -> ratios.computeIfAbsent(name, key -> new ArrayList<>())
                            .add(ratio));
            }
            open = states && ratios.isEmpty() && done < SILENT_RUNS;
            for (Map.Entry<String, List<Double>> entry : ratios.entrySet()) {
                int runs = entry.getValue().size();
                for (Fault fault : Fault.values()) {
                    int events = (int)
                            entry.getValue().stream().filter(fault::isShownBy).count();
                    double evidence = fault.logLikelihoodRatio(events, runs);
                    // Two quantities and two faults share the level.
                    if (evidence > log(4 / level)) {
                        return Outcome.failed(
                                "in " + events + " of " + runs + " runs without a warning, " + entry.getKey()
                                        + " was off by "
                                        + fault.event + " of its stated standard errors: by "
                                        + typical(entry.getValue())
                                        + " in root mean square. Look at whether the error counts the draws as independent, and at any bias");
                    }
                    open |= evidence > -log(ACQUITTAL);
                }
            }
        }
        if (ratios.isEmpty())
            return Outcome.measured(
                    states ? "every run warns, so its errors are not held against it" : "it states no standard errors");
        return Outcome.passed(ratios.entrySet().stream()
                .map(entry -> entry.getKey() + " was off by " + typical(entry.getValue()) + " stated errors in "
                        + entry.getValue().size() + " runs")
                .collect(Collectors.joining(", and ", "in root mean square, ", "")));
    }

    /** Returns the size of each real error over the stated one. */
    private static Map<String, Double> ratios(Estimates estimates, double logZ, double mean) {
        Map<String, Double> ratios = new LinkedHashMap<>();
        Double estimate = estimates.logZ();
        Double error = estimates.logZError();
        if (estimate != null && error != null) ratios.put("log Z", Math.abs(estimate - logZ) / error);
        double[] meanError = estimates.meanError();
        if (meanError != null) ratios.put("the mean of x1", Math.abs(estimates.mean()[0] - mean) / meanError[0]);
        return ratios;
    }

    private static String typical(List<Double> ratios) {
        return Digits.significant(
                Math.sqrt(ratios.stream()
                        .mapToDouble(ratio -> square(ratio))
                        .average()
                        .orElseThrow()),
                2);
    }
}
