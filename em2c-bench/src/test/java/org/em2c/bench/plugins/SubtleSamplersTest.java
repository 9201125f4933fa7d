package org.em2c.bench.plugins;

import static org.assertj.core.api.Assertions.assertThat;
import static org.em2c.core.toolkit.PortableMath.log;
import static org.em2c.core.toolkit.PortableMath.square;

import java.util.Arrays;
import org.em2c.api.Plan;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.RandomStream;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.Stage;
import org.em2c.core.check.Conformance;
import org.em2c.core.check.Finding;
import org.em2c.core.check.Findings;
import org.em2c.core.toolkit.Weights;
import org.junit.jupiter.api.Test;

/**
 * Each sampler here gets a two-dimensional Gaussian right. With its fault it fails the named check, and without it
 * passes.
 */
class SubtleSamplersTest {
    private static void assertFails(Sampler sampler, String check, String detail) {
        Findings findings =
                Conformance.sampler(sampler).seed(Long.getLong("seed", 1)).run();
        assertThat(findings.failures())
                .as("%s", findings)
                .extracting(Finding::check)
                .containsExactly(check);
        assertThat(findings.toString()).contains(detail);
    }

    /**
     * Adaptive Metropolis with a variance for each coordinate.
     *
     * @param leastGain the weight of the newest state in the moments, once 1/t has fallen to it
     */
    record AdaptiveMetropolis(double leastGain) implements Sampler {
        @Override
        public Sample sample(Run run) {
            RandomStream random = run.stage("chain", 0).random(0);
            double[] x = run.stage("start", 0).draw(run.start(), 1).values();
            double[] mean = x.clone();
            double[] variance = new double[x.length];
            Arrays.fill(variance, 1);
            double current = logDensity(run, x);
            Points draws = new Points(x.length, run.draws());
            long steps = run.remaining();
            for (long t = 0; t < steps; t++) {
                double[] y = x.clone();
                for (int j = 0; j < y.length; j++)
                    y[j] += 2.38 * Math.sqrt((variance[j] + 0.01) / y.length) * random.normal();
                double proposed = logDensity(run, y);
                if (log(random.uniform()) < proposed - current) {
                    x = y;
                    current = proposed;
                }
                double gain = Math.max(leastGain, 1.0 / (t + 100));
                for (int j = 0; j < x.length; j++) {
                    variance[j] += gain * (square(x[j] - mean[j]) - variance[j]);
                    mean[j] += gain * (x[j] - mean[j]);
                }
                if (2 * t >= steps) draws.setPoint((int) ((2 * t - steps) * run.draws() / steps), x);
            }
            return Sample.of(draws);
        }

        private static double logDensity(Run run, double[] x) {
            double[] value = new double[1];
            run.target().logDensity(Points.wrap(x.length, x), value);
            return value[0];
        }

        @Override
        public long nominalCost(Plan plan) {
            return plan.budget().orElseThrow();
        }
    }

    @Test
    void adaptiveMetropolisThatNeverStopsAdapting() {
        Conformance.sampler(new AdaptiveMetropolis(0)).run().assertPassed();
        assertFails(new AdaptiveMetropolis(0.02), "other targets", "on a Gaussian in 20 dimensions");
    }

    /** Importance sampling from the start, whose standard error of log Z is multiplied by a factor. */
    record Importance(double factor) implements Sampler {
        @Override
        public Sample sample(Run run) {
            Stage stage = run.stage("draw", 0);
            Population population = Population.draw(run.target(), run.start(), (int) run.remaining(), stage);
            double[] logWeights = population.logRatios(run.start(), stage);
            double[] weights = Weights.normalised(logWeights, 1);
            double error = Math.sqrt(1 / Weights.effectiveSampleSize(weights) - 1.0 / weights.length);
            return Sample.of(population
                            .points()
                            .select(Weights.multinomial(
                                    weights,
                                    run.draws(),
                                    run.stage("resample", 0).random(0))))
                    .withEvidence(Weights.logSumExp(logWeights) - log(weights.length), factor * error);
        }

        @Override
        public long nominalCost(Plan plan) {
            return plan.budget().orElseThrow();
        }
    }

    @Test
    void errorsThatAreStatedTooSmallOrTooLarge() {
        Conformance.sampler(new Importance(1)).run().assertPassed();
        assertFails(new Importance(0.25), "stated errors", "more than 2 of its stated");
        assertFails(new Importance(100), "stated errors", "less than 0.1 of its stated");
    }
}
