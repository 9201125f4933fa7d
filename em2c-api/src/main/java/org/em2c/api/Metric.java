package org.em2c.api;

import java.util.Optional;

/** A score of a sample, in the target's own coordinates. */
public interface Metric {
    /** How scores are read. */
    enum Goal {
        /** An error: samplers are ranked by it, the lowest first. */
        LOWER,
        /** A merit: samplers are ranked by it, the highest first. */
        HIGHER,
        /** A diagnostic, which is shown but ranks nothing. */
        NONE
    }

    /** Returns the score, or NaN if the sample lacks what the metric needs. It must not change its arguments. */
    double score(Sample sample, Truth truth);

    /**
     * A score, and where it comes from.
     *
     * @param value the score
     * @param view the view of the draws that scored worst, such as a coordinate's name; or empty
     */
    record Score(double value, String view) {}

    /** Returns the score with its worst view. A metric that is the worst over several views overrides this. */
    default Score measure(Sample sample, Truth truth) {
        return new Score(score(sample, truth), "");
    }

    /** Returns why the metric cannot score such a target, or nothing if it can. By default it needs a reference. */
    default Optional<String> obstacle(Target target, boolean hasReference) {
        return hasReference ? Optional.empty() : Optional.of("needs a target with exact draws, or a reference file");
    }

    /** Returns how scores are read. */
    default Goal goal() {
        return Goal.LOWER;
    }

    /** Returns whether the metric ranks nothing unless a spec lists it, whatever its goal. */
    default boolean isDiagnostic() {
        return goal() == Goal.NONE;
    }

    /** Returns whether the metric is used, where it can be, when a spec lists none. */
    default boolean isDefault(Target target, int draws) {
        return true;
    }

    /** Returns over how many last iterations the score is averaged, for samplers that learn a proposal. */
    default int lastIterations() {
        return 1;
    }

    /** Returns whether the metric comes first among the defaults, and so is the one that ranks. */
    default boolean isHeadline() {
        return false;
    }

    /** Returns, in plain words, why a run with this score should not be trusted, if it should not. */
    default Optional<String> warning(double score) {
        return Optional.empty();
    }
}
