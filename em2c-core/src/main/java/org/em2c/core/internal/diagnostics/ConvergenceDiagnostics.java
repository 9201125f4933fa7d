package org.em2c.core.internal.diagnostics;

import java.util.ArrayList;
import java.util.List;
import org.em2c.core.internal.text.Digits;

/**
 * What the iterations have shown that may speak against the result.
 *
 * @param lateMass the largest share of the mass that one late iteration found where the proposal had none
 * @param logZLowerBound the highest value that an iteration has shown log Z to reach, beyond its error
 */
public record ConvergenceDiagnostics(double lateMass, double logZLowerBound) {
    public static final ConvergenceDiagnostics NONE = new ConvergenceDiagnostics(0, -Double.MAX_VALUE);

    private static final String ADVICE = " Give a larger budget.";

    /** A smaller share of the mass is not worth a warning. */
    private static final double NOTABLE = 0.01;

    /** Weights that leave less than this share of the draws show their own variance only in so many effective draws. */
    private static final double POOR_EFFICIENCY = 0.2, ENOUGH_ESS = 1000;

    /** An iteration's estimate counts for this many standard errors less, since the highest of many is kept. */
    private static final double EARLIER_ERRORS = 4;

    /** The last estimate may be this many standard errors too low by chance. */
    private static final double LAST_ERRORS = 3;

    /** Takes in an iteration's estimate, and the mass that it found if it was a late one. */
    public ConvergenceDiagnostics after(LogZEstimate estimate, double newLateMass) {
        return new ConvergenceDiagnostics(
                Math.max(lateMass, newLateMass),
                Math.max(logZLowerBound, estimate.logZ() - EARLIER_ERRORS * estimate.error()));
    }

    /** Forgets the estimates so far, as when groups that they took for independent have merged. */
    public ConvergenceDiagnostics withoutEstimates() {
        return new ConvergenceDiagnostics(lateMass, NONE.logZLowerBound);
    }

    /**
     * Returns the warnings, given the last sample. The advice is a sentence of its own, which the harness drops where
     * it finds that the density itself is at fault.
     */
    public List<String> warnings(WeightTally tally) {
        List<String> warnings = new ArrayList<>();
        if (lateMass > NOTABLE) {
            warnings.add("Modes were still appearing late in the run: one late iteration found "
                    + Math.round(100 * lateMass)
                    + "% of the mass where the proposal had almost none. Others may be missing." + ADVICE);
        }

        if (tally.ess() < ENOUGH_ESS && tally.ess() < POOR_EFFICIENCY * tally.count()) {
            warnings.add("The proposal still fits poorly: the last sample is worth only about "
                    + Digits.count(Math.round(tally.ess()))
                    + " draws, so part of the target may be missing from it, and the errors may be larger than they are reported."
                    + ADVICE);
        }
        LogZEstimate last = LogZEstimate.of(tally);
        if (logZLowerBound > last.logZ() + LAST_ERRORS * last.error() + NOTABLE) {
            warnings.add("Successive estimates of log Z disagree: an earlier one was higher by at least "
                    + Digits.significant(logZLowerBound - last.logZ(), 2)
                    + ", so the last proposal may have lost part of the mass." + ADVICE);
        }
        return warnings;
    }
}
