package org.em2c.core.sampler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.em2c.api.Proposal;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.core.Model;
import org.em2c.core.Proposals;
import org.em2c.core.Sampling;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.run.CheckpointFile;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.run.Observer;
import org.em2c.core.internal.run.Runner;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.spec.ProposalFile;
import org.em2c.core.result.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs {@code auto} on targets whose log Z is 0, and that are simple only in other coordinates. */
class AutoFramesTest {
    /** Returns a density of y as one of x, where y_j = x_j − 0.8 x_{j−1} after a reflection that mixes all of x. */
    private static Model mixed(int d, ToDoubleFunction<double[]> logDensity) {
        return Model.of(d, x -> {
            double mean = Arrays.stream(x).average().orElseThrow();
            double[] y = new double[d];
            Arrays.setAll(y, j -> x[j] - 2 * mean - (j == 0 ? 0 : 0.8 * (x[j - 1] - 2 * mean)));
            return logDensity.applyAsDouble(y);
        });
    }

    private static double normal(double x, double mean, double sd) {
        return -square((x - mean) / sd) / 2 - Math.log(sd) - LOG_2PI / 2;
    }

    /** Three bananas, each mirrored, which makes eight modes. */
    private static final Model BANANAS = mixed(
            6,
            y -> IntStream.of(0, 2, 4)
                    .mapToDouble(j -> logAddExp(normal(y[j], -4, 0.6), normal(y[j], 4, 0.6))
                            - Math.log(2)
                            + normal(y[j + 1], square(Math.abs(y[j]) - 4), 0.3))
                    .sum());

    private static Sampling sampling(Target target, long budget) {
        return Sampling.of(target).start(Start.normal(0, 4)).budget(budget).threads(1);
    }

    @Test
    void separatesAProductThatLiesAlongNoAxisAndGoesOnInItsFrame(@TempDir Path folder) {
        Result first = sampling(BANANAS, 40_000).run();
        assertThat(first.sample().statistics()).containsEntry("frameAxes", 6.0).containsEntry("groups", 3.0);
        assertThat(first.estimates().logZ()).isCloseTo(0, within(0.1));

        Proposals.save(first, folder.resolve("proposal.json"));
        Proposal saved = Proposals.load(folder.resolve("proposal.json"));
        assertThat(Proposals.draw(saved, 5, 1).values())
                .isEqualTo(Proposals.draw(first.proposal().orElseThrow(), 5, 1).values());
        Result second = sampling(BANANAS, 10_000).start(saved).seed(2).run();
        assertThat(second.iterations().get(0).diagnostics()).containsEntry("groups", 3.0);
        assertThat(second.estimates().logZ()).isCloseTo(0, within(0.1));
    }

    @Test
    void findsTheScaleOfAFunnelThatLiesAlongNoAxis() {
        Model funnel = mixed(
                6,
                y -> normal(y[0], 0, 1.5)
                        + IntStream.range(1, 6)
                                .mapToDouble(j -> normal(y[j], j, Math.exp(y[0])))
                                .sum());
        Result result = sampling(funnel, 40_000).run();
        assertThat(result.sample().statistics()).containsKey("frameAxes");
        assertThat(result.estimates().logZ()).isCloseTo(0, within(0.05));
    }

    /** With u = x/sd, the precision of u is the identity but along two directions, where it is 400 and 1/25. */
    @Test
    void findsAPartOfLowRankInManyDimensions() {
        int d = 150;
        double[] sd = IntStream.range(0, d).mapToDouble(j -> 1 + j % 7).toArray();
        double[] even = VectorOps.filled(d, 1 / Math.sqrt(d)),
                alternating =
                        IntStream.range(0, d)
                                .mapToDouble(j -> (1 - 2 * (j % 2)) / Math.sqrt(d))
                                .toArray();
        UnaryOperator<double[]> gradient = x -> {
            double[] u = VectorOps.quotient(x, sd), slope = VectorOps.scaled(u, 0, -1);
            VectorOps.add(slope, -399 * VectorOps.dot(u, even), even);
            VectorOps.add(slope, 0.96 * VectorOps.dot(u, alternating), alternating);
            return VectorOps.quotient(slope, sd);
        };
        double peak = Math.log(4) - d * LOG_2PI / 2 - VectorOps.sum(VectorOps.logarithms(sd));
        Result result = sampling(
                        Model.of(d, x -> peak + VectorOps.dot(x, gradient.apply(x)) / 2)
                                .withGradient(gradient::apply),
                        20_000)
                .draws(200)
                .run();
        assertThat(result.sample().statistics().get("frameAxes")).isBetween(2.0, 20.0);
        assertThat(result.estimates().ess()).isGreaterThan(3000);
        assertThat(result.estimates().logZ()).isCloseTo(0, within(0.03));
    }

    @Test
    void resumesInAFrameToTheSameBits(@TempDir Path folder) {
        Job job = Job.of(
                BANANAS, Job.start(Start.normal(0, 4), BANANAS, Proposals::load), new Auto(), 30_000L, null, 1, false);
        CheckpointFile file =
                new CheckpointFile(folder.resolve("checkpoint"), "key", new ProposalFile(Registry.ofClassPath()), 0);
        AtomicInteger calls = new AtomicInteger();
        Observer killer = (iteration, left, before, spent, draws) -> {
            if (calls.incrementAndGet() == 9) throw new IllegalStateException("killed");
            return Map.of();
        };
        try (Workers one = new Workers(1);
                Workers three = new Workers(3)) {
            assertThatThrownBy(() -> new Runner(job).run(one, killer, file)).hasMessage("killed");
            Result resumed = new Runner(job).run(three, killer, file);
            assertThat(calls).hasValue(resumed.iterations().size() + 1);
            assertThat(resumed.iterations().get(7).diagnostics()).containsEntry("groups", 3.0);
            assertThat(resumed.digest())
                    .isEqualTo(new Runner(job).run(one, Observer.NONE, null).digest());
        }
    }
}
