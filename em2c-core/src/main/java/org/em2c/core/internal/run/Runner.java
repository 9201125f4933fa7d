package org.em2c.core.internal.run;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.em2c.api.Differentiable;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Sample;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;
import org.em2c.core.internal.probe.Causes;
import org.em2c.core.internal.probe.Sentinels;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.space.BoxedProposal;
import org.em2c.core.internal.space.CentredProposal;
import org.em2c.core.internal.space.Recentrable;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.internal.text.Hash;
import org.em2c.core.result.Evaluations;
import org.em2c.core.result.Result;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/** Runs a job under the meter, checks what the sampler gives back, and puts it in the user's coordinates. */
public final class Runner {
    private static final int CHECK_POINTS = 5;

    /** Draws of the start among which a constant that stands for zero density shows by its repeats. */
    private static final int SURVEY_POINTS = 32;

    /** The most draws from which the tails are judged. */
    private static final int JUDGED_DRAWS = 2000;

    /** Turns of a circle that a chain may wind through. With one, the cut is a wall that can trap it. */
    private static final int CHAIN_TURNS = 5;

    private final Job job;
    private final Sentinels sentinels;
    private final Meter pilot;
    private volatile Meter meter;

    public Runner(Job job) {
        this.job = job;
        sentinels = new Sentinels(() -> unmetered(survey()));
        pilot = new Meter(job.target(), job.startSpace(), sentinels, job.pilotCost());
        meter = samplerMeter(job.startSpace());
    }

    /** Returns what has been spent so far. Any thread may ask, also after a failure. */
    public Evaluations evaluations() {
        Meter.Reading reading = meter.reading();
        long densities = pilot.spent() + reading.density();
        return new Evaluations(densities, reading.gradient(), densities + reading.gradient(), job.nominalCost());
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
            long began = System.nanoTime();
            Proposal start = cutCircles(root.stage("pilot", 0));
            MeteredRun run = new MeteredRun(job, meter, start, began, root.stage("sampler", 0), observer, checkpoints);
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
            return finish(sample, run, seconds, root.stage("finish", 0));
        });
    }

    /** Settles the space that the sampler works on, and returns the start on it. */
    private Proposal cutCircles(Stage stage) {
        if (job.start() instanceof CentredProposal learned) return learned.unbounded();
        Space given = meter.space();
        if (given.circles().isEmpty() || !(job.start() instanceof Recentrable start)) return job.start();
        double[] centres = job.pilotCost() == 0
                ? given.centres()
                : new SeamSearch(pilot, start, given, stage.random(0)).centres(job.pilotCost());
        meter = samplerMeter(given.centredAt(centres, job.sampler().isLocal() ? CHAIN_TURNS : 1));
        return start.on(meter.space());
    }

    private Meter samplerMeter(Space space) {
        return new Meter(
                job.target(), space, sentinels, job.samplerPlan().budget().orElse(Long.MAX_VALUE));
    }

    private Result finish(Sample sample, MeteredRun run, double seconds, Stage stage) {
        Sample user = toUser(sample);
        Optional<Derived> derived = Derived.of(job.target(), user, stage);
        Posterior posterior = new Posterior(user, meter.space(), derived);
        List<String> symptoms = new ArrayList<>(run.warnings());
        symptoms.addAll(posterior.warnings());
        Points judged = sample.weighted()
                .map(Sample.Weighted::points)
                .orElseGet(sample::draws)
                .select(Weights.multinomial(posterior.smoothedWeights(), JUDGED_DRAWS, stage.random(0)));
        List<String> causes = Causes.find(
                job.target(), this::unmetered, meter.space(), sentinels, judged, meter.spent(), !symptoms.isEmpty());
        List<String> warnings = new ArrayList<>(causes);
        warnings.addAll(faults(meter.reading()));
        symptoms.forEach(symptom -> warnings.add(causes.isEmpty() ? symptom : Causes.withoutBudgetAdvice(symptom)));
        derived.ifPresent(values -> warnings.addAll(values.warnings()));
        return new Finished(
                posterior,
                derived,
                job.sampler(),
                List.copyOf(job.target().names()),
                evaluations(),
                run.iterations(),
                List.copyOf(warnings),
                Hash.of(posterior.sample().draws()),
                seconds);
    }

    private Points survey() {
        Stage stage = Workers.serial(job.seed()).stage("survey", 0);
        Space.Image image = job.startSpace().image(stage.draw(job.start(), SURVEY_POINTS), 1);
        return image.points()
                .select(IntStream.range(0, SURVEY_POINTS)
                        .filter(i -> !image.lost()[i])
                        .toArray());
    }

    /** Returns the target's own values at points in the user's coordinates. */
    private double[] unmetered(Points points) {
        double[] values = new double[points.size()];
        try {
            job.target().logDensity(points.copy(), values);
        } catch (RuntimeException e) {
            throw Culprit.failure(e, points, part -> job.target().logDensity(part, new double[part.size()]));
        }
        return values;
    }

    private void checkGradient(Stage stage) {
        Optional<String> problem =
                GradientCheck.problem((Differentiable) job.target(), job.drawStart(stage, CHECK_POINTS));
        if (problem.isPresent())
            throw new SamplingException(
                    problem.get() + ". Mend it, or set `checkGradient` to false if it is meant to be approximate");
    }

    private void requireMass() {
        Meter.Reading reading = meter.reading();
        if (reading.density() > 0 && !reading.foundMass() && !meter.hasFailed()) throw noMass(reading);
    }

    private static SamplingException noMass(Meter.Reading reading) {
        String value = reading.sentinel() == 0
                ? "-Infinity or NaN"
                : "zero or stuck on the floor " + Digits.significant(reading.sentinel(), 3)
                        + ", a constant that is taken to mean \"impossible\",";
        return new SamplingException(
                "the " + (reading.sentinel() == 0 ? "log " : "") + "density was " + value
                        + " at every point tried (" + Digits.count(reading.density())
                        + " of them). Move `start` to where the target has mass, or give the target bounds or a constraint such as `ordered`");
    }

    private void requireSound(Sample sample) {
        Points draws = sample.draws();
        int dimension = meter.space().dimension();
        if (draws.size() != job.plan().draws() || draws.dimension() != dimension) {
            throw new SamplingException("the sampler returned " + draws.size() + " draws of dimension "
                    + draws.dimension() + ", not " + job.plan().draws() + " of dimension " + dimension);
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
            Meter free = new Meter(job.target(), meter.space(), sentinels, Long.MAX_VALUE);
            int count = Math.min(draws.size(), 4 * CHECK_POINTS);
            free.logDensity(draws.slice(draws.size() - count, count), new double[count]);
            if (!free.reading().foundMass()) throw noMass(free.reading());
        }
    }

    /** The dimension may change, so the sample is built afresh. */
    private Sample toUser(Sample sample) {
        Space space = meter.space();
        if (space.isIdentity()) return sample;
        Sample user = Sample.of(space.toUser(sample.draws())).withChains(sample.chains());
        if (sample.unthinned().isPresent())
            user = user.withUnthinned(space.toUser(sample.unthinned().get()));
        if (sample.weighted().isPresent()) {
            Sample.Weighted weighted = sample.weighted().get();
            user = user.withWeights(space.toUser(weighted.points()), weighted.logWeights());
        }
        if (sample.evidence().isPresent())
            user = user.withEvidence(
                    sample.evidence().get().logZ(), sample.evidence().get().error());
        if (sample.proposal().isPresent())
            user = user.withProposal(BoxedProposal.toUser(sample.proposal().get(), space));
        for (var statistic : sample.statistics().entrySet())
            user = user.withStatistic(statistic.getKey(), statistic.getValue());
        return user;
    }

    private List<String> faults(Meter.Reading reading) {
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
        long spent = evaluations().total();
        if (!job.plan().isMatchedBy(spent) && !job.sampler().stopsEarly()) {
            warnings.add("The sampler spent only " + Digits.count(spent) + " of its budget of "
                    + Digits.count(job.expectedCost())
                    + " evaluations, so a comparison at that budget is not fair to it.");
        }
        return warnings;
    }
}
