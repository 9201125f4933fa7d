package org.em2c.core;

import static java.util.Objects.requireNonNull;

import org.em2c.api.InvalidInputException;
import org.em2c.api.Limits;
import org.em2c.api.Proposal;
import org.em2c.api.Sampler;
import org.em2c.api.SamplingException;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.run.Observer;
import org.em2c.core.internal.run.OverspentException;
import org.em2c.core.internal.run.Runner;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.space.BoxedProposal;
import org.em2c.core.internal.space.Space;
import org.em2c.core.result.Result;
import org.jspecify.annotations.Nullable;

/**
 * Sets up one run and does it. Each setter changes this object and returns it.
 *
 * <pre>{@code
 * Result result = Sampling.of(Model.of(2, x -> -(x[0] * x[0] + x[1] * x[1]) / 2)).budget(100_000).run();
 * }</pre>
 */
public final class Sampling {
    private final Target target;
    private @Nullable Sampler sampler;
    private Start start;
    private @Nullable Proposal proposal;
    private @Nullable Long budget;
    private @Nullable Integer draws;
    private long seed = 1;
    private int threads = Runtime.getRuntime().availableProcessors();
    private boolean checkGradient = true;

    private Sampling(Target target) {
        this.target = target;
        start = target.start();
    }

    /** Begins a run on a target. The target is called from several threads at once, and is left open. */
    public static Sampling of(Target target) {
        InvalidInputException.check("target", () -> Job.check(target));
        return new Sampling(target);
    }

    /** Sets the sampler. The default is {@code auto}, which has nothing to tune. */
    public Sampling sampler(Sampler value) {
        sampler = value;
        return this;
    }

    /** Sets the sampler by its id, or as {@link Components#sampler} reads it. */
    public Sampling sampler(String text) {
        return sampler(Components.sampler(text));
    }

    /** Sets the start. The default is the target's own, which is its prior if it gives one. */
    public Sampling start(Start value) {
        start = value;
        proposal = null;
        return this;
    }

    /** Starts from a proposal. For a target with bounds, it must be one that a run learned within the same bounds. */
    public Sampling start(Proposal value) {
        proposal = value;
        return this;
    }

    /**
     * Sets the most evaluations to spend, and has the sampler sized to spend at least 90% of them. That may replace
     * sizes that the sampler was given, such as its iterations and particles; {@link Result#sampler} shows what ran.
     */
    public Sampling budget(long value) {
        budget = ranged("budget", value, Limits.BUDGET);
        return this;
    }

    /** Sets how many equally weighted draws to make. */
    public Sampling draws(int value) {
        draws = (int) ranged("draws", value, Limits.POINTS);
        return this;
    }

    /** Sets the seed, which is 1 by default. */
    public Sampling seed(long value) {
        seed = value;
        return this;
    }

    /** Sets the number of threads, by default one for each core. It changes no bit of the result. */
    public Sampling threads(int value) {
        threads = (int) ranged("threads", value, Workers.MOST_THREADS);
        return this;
    }

    /**
     * Sets whether a gradient is compared with finite differences, unmetered, before its first use. It is by default.
     */
    public Sampling checkGradient(boolean value) {
        checkGradient = value;
        return this;
    }

    /**
     * Does the run.
     *
     * @throws InvalidInputException before any evaluation, if the settings cannot work
     * @throws SamplingException if the target fails, the sampler cannot go on or tries to overspend, or this thread is
     *     interrupted. Any other exception of a sampler, kernel or family passes through
     */
    public Result run() {
        Proposal from = proposal == null
                ? Job.start(start, target, Proposals::load)
                : BoxedProposal.toUnbounded(proposal, Space.of(target));
        Job job = Job.of(
                target,
                from,
                sampler == null ? Components.sampler("auto") : sampler,
                budget,
                draws,
                seed,
                checkGradient);
        try (Workers workers = new Workers(threads)) {
            return new Runner(job).run(workers, Observer.NONE, null);
        } catch (OverspentException e) {
            throw new SamplingException(requireNonNull(e.getMessage()), e);
        }
    }

    private static long ranged(String key, long value, long most) {
        if (value < 1 || value > most)
            throw new InvalidInputException(key, "must be at least 1 and at most " + most + ", not " + value);
        return value;
    }
}
