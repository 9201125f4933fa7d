package org.em2c.core.internal.run;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.em2c.api.Differentiable;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Workers;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.space.BoxedProposal;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.internal.text.Hash;
import org.em2c.core.result.Estimate;
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Evaluations;
import org.em2c.core.result.Iteration;
import org.em2c.core.result.Result;
import org.jspecify.annotations.Nullable;

/** Runs a job under the meter, checks what the sampler gives back, and puts it in the user's coordinates. */
public final class Runner {
    private static final int CHECK_POINTS = 5;

    private final Job job;
    private final Meter meter;
    private final Box box;

    private record Finished(
            Posterior posterior,
            Sampler sampler,
            List<String> names,
            Evaluations evaluations,
            List<Iteration> iterations,
            List<String> warnings,
            String digest,
            double seconds)
            implements Result {
        @Override
        public Sample sample() {
            return posterior.sample();
        }

        @Override
        public Estimates estimates() {
            return posterior.estimates();
        }

        @Override
        public Estimate expectation(ToDoubleFunction<double[]> function) {
            return posterior.expectation(function);
        }

        @Override
        public double[] smoothedWeights() {
            return posterior.smoothedWeights();
        }
    }

    public Runner(Job job) {
        this.job = job;
        meter = new Meter(job.target(), job.plan().budget().orElse(Long.MAX_VALUE));
        box = Box.of(job.target());
    }

    /** Returns what has been spent so far. Any thread may ask, also after a failure. */
    public Evaluations evaluations() {
        Meter.Reading reading = meter.reading();
        return new Evaluations(
                reading.density(), reading.gradient(), reading.density() + reading.gradient(), job.nominalCost());
    }

    /**
     * Runs the job, once.
     *
     * @throws SamplingException if it fails
     * @throws OverspentException if the sampler asks for more than its budget
     */
    public Result run(Workers workers, Observer observer, @Nullable CheckpointFile checkpoints) {
        return workers.call(() -> {
            Stage root = workers.stage(job.seed());
            MeteredRun run = new MeteredRun(job, meter, root.stage("sampler", 0), observer, checkpoints);
            if (job.checkGradient())
                meter.beforeFirstGradient(
                        () -> checkGradient(Workers.serial(job.seed()).stage("gradient check", 0)));
            Sample sample;
            try {
                sample = job.sampler().sample(run);
            } catch (SamplingException e) {
                requireMass();
                throw e;
            }
            double seconds = run.seconds();
            meter.requireWithinBudget();
            requireMass();
            requireSound(sample);
            Posterior posterior = new Posterior(toUser(sample));
            Meter.Reading reading = meter.reading();
            List<String> warnings = new ArrayList<>(warnings(reading));
            warnings.addAll(run.warnings());
            warnings.addAll(posterior.warnings());
            return new Finished(
                    posterior,
                    job.sampler(),
                    List.copyOf(job.target().names()),
                    evaluations(),
                    run.iterations(),
                    List.copyOf(warnings),
                    Hash.of(posterior.sample().draws()),
                    seconds);
        });
    }

    private void checkGradient(Stage stage) {
        Optional<String> problem =
                GradientCheck.problem((Differentiable) job.target(), box.toUser(stage.draw(job.start(), CHECK_POINTS)));
        if (problem.isPresent())
            throw new SamplingException(
                    problem.get() + ". Mend it, or set `checkGradient` to false if it is meant to be approximate");
    }

    private void requireMass() {
        Meter.Reading reading = meter.reading();
        if (reading.density() > 0 && !reading.foundMass() && !meter.hasFailed()) throw noMass(reading.density());
    }

    private static SamplingException noMass(long tried) {
        return new SamplingException("the log density was -Infinity or NaN at every point tried (" + Digits.count(tried)
                + " of them). Move `start` to where the target has mass, or give the target bounds");
    }

    private void requireSound(Sample sample) {
        Points draws = sample.draws();
        if (draws.size() != job.plan().draws() || draws.dimension() != box.dimension()) {
            throw new SamplingException("the sampler returned " + draws.size() + " draws of dimension "
                    + draws.dimension() + ", not " + job.plan().draws() + " of dimension " + box.dimension());
        }
        if (!Double.isFinite(LANES.dot(draws.values(), 0, draws.values(), 0, draws.values().length))) {
            throw new SamplingException(
                    "the sampler returned draws that are NaN or have diverged. Lower its step size");
        }
        if (sample.weighted().isPresent()
                && Arrays.stream(sample.weighted().get().logWeights())
                        .anyMatch(weight -> !(weight < Double.POSITIVE_INFINITY))) {
            throw new SamplingException("the sampler returned importance weights that are NaN or infinite");
        }
        if (meter.reading().density() == 0 && meter.spent() > 0) {
            // A sampler that follows gradients alone cannot notice that it found no mass.
            Meter free = new Meter(job.target(), Long.MAX_VALUE);
            int count = Math.min(draws.size(), 4 * CHECK_POINTS);
            free.logDensity(draws.slice(draws.size() - count, count), new double[count]);
            if (!free.reading().foundMass()) throw noMass(count);
        }
    }

    private Sample toUser(Sample sample) {
        if (box.isOpen()) return sample;
        Sample user = sample.withDraws(box.toUser(sample.draws()));
        user = sample.unthinned().map(box::toUser).map(user::withUnthinned).orElse(user);
        user = sample.proposal().isEmpty()
                ? user
                : user.withProposal(BoxedProposal.toUser(sample.proposal().get(), box));
        return sample.weighted().isEmpty()
                ? user
                : user.withWeights(
                        box.toUser(sample.weighted().get().points()),
                        sample.weighted().get().logWeights());
    }

    private List<String> warnings(Meter.Reading reading) {
        List<String> warnings = new ArrayList<>();
        Meter.Faults densities = reading.nanDensities();
        if (densities.count() > 0) {
            warnings.add("The log density was NaN at " + Digits.count(densities.count()) + " points, such as "
                    + Digits.point(densities.point()) + ". They were counted as zero density.");
        }
        Meter.Faults gradients = reading.nanGradients();
        if (gradients.count() > 0) {
            warnings.add("The gradient was NaN at " + Digits.count(gradients.count()) + " points, such as "
                    + Digits.point(gradients.point()) + " in coordinate " + (gradients.coordinate() + 1) + " ("
                    + job.target().names().get(gradients.coordinate()) + "). It was taken as zero there.");
        }
        if (!job.plan().isMatchedBy(meter.spent())) {
            warnings.add("The sampler spent only " + Digits.count(meter.spent()) + " of its budget of "
                    + Digits.count(job.expectedCost())
                    + " evaluations, so a comparison at that budget is not fair to it.");
        }
        return warnings;
    }
}
