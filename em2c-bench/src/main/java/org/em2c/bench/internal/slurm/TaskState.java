package org.em2c.bench.internal.slurm;

import java.util.Optional;
import java.util.Set;

/** What squeue says of a task, or of a group of tasks that wait together. */
record TaskState(String state, String reason) {
    private static final Set<String> KILLED = Set.of(
            "BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT");
    private static final Set<String> FINISHED = Set.of("COMPLETED", "REVOKED");
    private static final Set<String> WORKING =
            Set.of("RUNNING", "COMPLETING", "CONFIGURING", "RESIZING", "SIGNALING", "STAGE_OUT");
    private static final Set<String> HELD = Set.of("REQUEUE_HOLD", "RESV_DEL_HOLD", "SPECIAL_EXIT");
    private static final Set<String> USUAL_REASONS = Set.of("None", "Priority", "Resources", "BeginTime");

    /** Reads a state, and the reason that follows it after a space. */
    static TaskState parse(String line) {
        String[] parts = line.strip().split("\\s+", 2);
        return new TaskState(parts[0], parts.length > 1 ? parts[1] : "None");
    }

    boolean hasEnded() {
        return wasKilled() || FINISHED.contains(state);
    }

    /** Returns whether the task ended before its work did. */
    boolean wasKilled() {
        return KILLED.contains(state);
    }

    /** Returns why the task stands still, unless it works, has ended, or waits its turn as usual. */
    Optional<String> obstacle(Slurm.JobId job) {
        if (hasEnded() || WORKING.contains(state)) return Optional.empty();
        if (state.equals("PENDING")) return USUAL_REASONS.contains(reason) ? Optional.empty() : Optional.of(reason);
        String release = String.join(" ", job.command("scontrol", "release", job.number()));
        return Optional.of(state
                + (reason.equals("None") ? "" : " (" + reason + ")")
                + (HELD.contains(state) ? ". It is held until `" + release + "`" : ""));
    }
}
