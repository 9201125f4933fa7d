package org.em2c.bench.internal.python;

import com.google.common.base.Suppliers;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.em2c.api.Plan;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.Traits;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/** A sampler in Python. It returns the points that it has, from which the run's draws are picked here. */
record PythonSampler(PythonScript.Configured function) implements PythonComponent, Sampler {
    /** What it may spend where the user gives no budget. */
    private static final long USUAL_BUDGET = 100_000;

    /** The head of Python's reply, whose arrays are the points and perhaps their log weights. */
    record Returned(
            int chains, @Nullable Double logZ, @Nullable Double logZError, Map<String, Double> statistics) {}

    /** The head of a report, whose array is the draws so far. */
    record Report(Map<String, Double> diagnostics) {}

    @Override
    public Sample sample(Run run) {
        Message request = Message.call("sample")
                .with("dimension", run.plan().traits().dimension())
                .with("draws", run.draws())
                .with("budget", run.remaining())
                .with("hasGradient", run.plan().traits().hasGradient())
                .with("hasPrior", run.prior().isPresent());
        Callbacks shared = new Callbacks(
                run.target(),
                name -> name.equals("prior") ? run.prior().orElseThrow() : run.start(),
                run.stage("draws", 0).random(0));
        // Made at its first use, since it draws from the distribution to learn how that draws.
        Supplier<UnitCube> cube =
                Suppliers.memoize(() -> UnitCube.of(run.prior().orElseGet(run::start)));
        Message reply = function.call(
                PythonComponent.seeded(request, run.stage("seed", 0).random(0)), call -> {
                    switch (call.name()) {
                        case "warn" -> run.warn(call.get("text").asText());
                        case "report" ->
                            run.report(
                                    1,
                                    call.as(Report.class).diagnostics(),
                                    () -> evenly(call.arrays().get(0), 1, run.draws()));
                        case "fromCube" -> {
                            return Message.reply(
                                    cube.get().toPoints(call.arrays().get(0)));
                        }
                        case "cubeLikelihood" -> {
                            return Message.reply(cube.get()
                                            .logLikelihood(call.arrays().get(0), run.target()))
                                    .with("remaining", run.remaining());
                        }
                        default -> {
                            return shared.apply(call).with("remaining", run.remaining());
                        }
                    }
                    return Message.reply();
                });

        Returned returned = reply.as(Returned.class);
        Sample sample = draws(reply.arrays(), returned.chains(), run);
        for (Map.Entry<String, Double> statistic : returned.statistics().entrySet())
            sample = sample.withStatistic(statistic.getKey(), statistic.getValue());
        // Always, or else a log Z would be read from weights that may well be normalised.
        sample = sample.withEvidence(
                Objects.requireNonNullElse(returned.logZ(), Double.NaN),
                Objects.requireNonNullElse(returned.logZError(), Double.NaN));
        run.report(0, Map.of(), sample::draws);
        return sample;
    }

    private static Sample draws(List<Points> arrays, int chains, Run run) {
        Points points = arrays.get(0);
        if (arrays.size() > 1) {
            double[] logWeights = arrays.get(1).values();
            RandomStream random = run.stage("resample", 0).random(0);
            return Sample.of(Weights.resample(points, logWeights, run.draws(), random))
                    .withWeights(points, logWeights);
        }
        if (points.size() < run.draws()) {
            run.warn("The sampler gave only " + Digits.count(points.size(), "point") + ", which are repeated to make "
                    + Digits.count(run.draws()) + " draws.");
        }
        Sample sample = Sample.of(evenly(points, Math.max(1, chains), run.draws()));
        return chains == 0 ? sample : sample.withChains(chains).withUnthinned(points);
    }

    /** Returns evenly spaced states of some chains, which take turns in the states and in the result. */
    private static Points evenly(Points states, int chains, int count) {
        long length = states.size() / chains;
        long kept = ((long) count + chains - 1) / chains;
        return states.select(IntStream.range(0, count)
                .map(i -> (int) (((i / chains + 1) * length - 1) / kept * chains + i % chains))
                .toArray());
    }

    @Override
    public void check(Traits target) {
        if (function.has("gradients")) target.requireGradient();
        // It fails, and says what to install, if a library that the sampler requires is missing.
        var unused = script().code();
    }

    @Override
    public long nominalCost(Plan plan) {
        return plan.budget().orElse(USUAL_BUDGET);
    }

    @Override
    public OptionalLong defaultBudget() {
        return OptionalLong.of(USUAL_BUDGET);
    }
}
