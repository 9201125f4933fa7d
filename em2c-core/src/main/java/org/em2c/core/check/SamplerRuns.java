package org.em2c.core.check;

import org.em2c.api.InvalidInputException;
import org.em2c.api.Proposal;
import org.em2c.api.Sampler;
import org.em2c.api.Stage;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.run.Observer;
import org.em2c.core.internal.run.Runner;
import org.em2c.core.internal.run.TargetTraits;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.result.Result;

/** Sizes and runs a sampler for its checks. */
record SamplerRuns(Sampler sampler) {
    /** A sampler that refuses a budget is offered twice as much, up to this. */
    private static final long LARGEST_BUDGET = 8_000_000;

    /** Returns the job at the first of a budget and its doublings that the sampler takes. */
    Job job(Target target, Start start, long budget, int draws) {
        Proposal proposal = Job.start(start, target, file -> {
            throw new InvalidInputException("must not be a saved proposal");
        });
        for (long tried = budget; ; tried *= 2) {
            try {
                return Job.of(target, proposal, sampler, tried, draws, 0, false);
            } catch (InvalidInputException e) {
                if (tried > LARGEST_BUDGET) throw e;
            }
        }
    }

    boolean takes(Target target) {
        try {
            sampler.check(TargetTraits.of(target));
            return true;
        } catch (InvalidInputException e) {
            return false;
        }
    }

    static Result result(Job job, long seed, int threads) {
        try (Workers workers = new Workers(threads)) {
            return new Runner(new Job(job.target(), job.start(), job.sampler(), job.plan(), seed, false))
                    .run(workers, Observer.NONE, null);
        }
    }

    /** Runs a job on one thread, with the seed that a stage gives its numbered run. */
    static Result result(Job job, Stage stage, int run) {
        return result(job, stage.random(run).index(Integer.MAX_VALUE), 1);
    }
}
