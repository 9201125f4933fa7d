package org.em2c.bench.plugins;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.DoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.em2c.api.Cost;
import org.em2c.api.ExactDraws;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.PointKernel;
import org.em2c.api.PointTarget;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.State;
import org.em2c.api.Traits;
import org.em2c.bench.Em2cCommand;
import org.em2c.bench.plugins.FaultyKernels.Fault;
import org.em2c.core.check.Conformance;
import org.em2c.core.check.Finding;
import org.em2c.core.check.Findings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each fault fails the named check, and its correct twin passes. The efforts are small to keep the test quick:
 * {@code -Deffort=1} runs all at the default.
 */
class SubtleKernelsTest {
    private static final double SMALL = 0.02;

    private static Findings check(Kernel kernel, double effort) {
        return Conformance.kernel(kernel)
                .seed(Long.getLong("seed", 1))
                .effort(Double.parseDouble(System.getProperty("effort", String.valueOf(effort))))
                .run();
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of(new FaultyKernels.Slice(Fault.CENTRED_INTERVAL), 0.1, "invariance"),
                Arguments.of(new FaultyKernels.Slice(Fault.SHRINKS_TO_THE_MIDDLE), 0.7, "invariance"),
                Arguments.of(new FaultyKernels.Slice(Fault.STEPS_OUT_EQUALLY_FAR), 0.2, "invariance"),
                Arguments.of(new FaultyKernels.Hmc(Fault.TEN_MOMENTA), SMALL, "invariance"),
                Arguments.of(new FaultyKernels.Hmc(Fault.STEP_SHRINKS_WITH_GRADIENT), 0.2, "invariance"),
                Arguments.of(new FaultyKernels.Hmc(Fault.STOPS_AT_A_WALL), SMALL, "invariance"),
                Arguments.of(new FaultyKernels.Mala(Fault.CLIPS_FORWARD_DRIFT, null), 0.05, "invariance"),
                Arguments.of(new FaultyKernels.Mala(Fault.CLIPS_FORWARD_DRIFT, 0.5), 0.05, "invariance"),
                Arguments.of(new FaultyKernels.Walk(Fault.SINGLE_PRECISION), SMALL, "invariance"),
                Arguments.of(new FaultyKernels.Walk(Fault.RETRIES_OUTSIDE), 0.1, "invariance"),
                Arguments.of(new FaultyKernels.Walk(Fault.CAPS_THE_RATIO), 0.3, "invariance"),
                Arguments.of(new FaultyKernels.Walk(Fault.DIVIDES_DENSITIES), SMALL, "moves"),
                Arguments.of(new FaultyKernels.Persistent(Fault.NO_FLIP), 0.1, "invariance"),
                Arguments.of(new FaultyKernels.Persistent(Fault.KEEPS_A_DIVERGED_MOMENTUM), SMALL, "state"),
                Arguments.of(new FaultyKernels.SelfTuning(Fault.NEVER_STOPS_ADAPTING), 0.2, "invariance"),
                Arguments.of(new FaultyKernels.Learning(Fault.NEVER_STOPS_ADAPTING), SMALL, "adaptation"),
                Arguments.of(new FaultyKernels.Stretch(Fault.UNDECLARED), SMALL, "independence"),
                Arguments.of(new FaultyKernels.Stretch(Fault.TOO_FEW_WALKERS), SMALL, "ensemble"),
                Arguments.of(new FaultyKernels.Stretch(Fault.WRONG_POWER), SMALL, "invariance"),
                Arguments.of(new FaultyKernels.Stretch(Fault.COPIES_A_WALKER), 0.1, "invariance"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void faultFails(Kernel kernel, double effort, String check) {
        Findings findings = check(kernel, effort);
        assertThat(findings.failures())
                .as("%s", findings)
                .extracting(Finding::check)
                .contains(check);
    }

    static Stream<Kernel> twins() {
        return Stream.of(
                new FaultyKernels.Slice(Fault.NONE),
                new FaultyKernels.Hmc(Fault.NONE),
                new FaultyKernels.Mala(Fault.NONE, 0.5),
                new FaultyKernels.Walk(Fault.NONE),
                new FaultyKernels.Persistent(Fault.NONE),
                new FaultyKernels.SelfTuning(Fault.NONE),
                new FaultyKernels.Learning(Fault.NONE),
                new FaultyKernels.Stretch(Fault.NONE));
    }

    @ParameterizedTest
    @MethodSource("twins")
    void twinPasses(Kernel kernel) {
        check(kernel, SMALL).assertPassed();
    }

    /** A walk on the line that keeps the target with a share of the mass moved from above 0 to below it. */
    private record Tilted(double share) implements PointKernel {
        @Override
        public State step(State current, RandomStream random) {
            State proposed = current.at(new double[] {current.position()[0] + 2 * random.normal()});
            return StrictMath.log(random.uniform()) < tilted(proposed) - tilted(current) ? proposed : current;
        }

        private double tilted(State state) {
            return state.logDensity() + StrictMath.log(state.position()[0] < 0 ? 0.5 + share : 0.5 - share);
        }

        @Override
        public void check(Traits target) {
            if (target.hasGradient()) throw new InvalidInputException("takes the added target alone");
        }

        @Override
        public Cost cost() {
            return new Cost(1, 0);
        }

        @Override
        public boolean isInvariant() {
            return true;
        }
    }

    private record Normal() implements PointTarget, ExactDraws {
        @Override
        public int dimension() {
            return 1;
        }

        @Override
        public double logDensity(double[] x) {
            return -x[0] * x[0] / 2;
        }

        @Override
        public void draw(RandomStream random, Points into) {
            random.normals(into.values());
        }
    }

    @Test
    void seesABiasOfTheSizeThatItStatesOnAnAddedTarget() {
        DoubleFunction<Findings> check = share -> Conformance.kernel(new Tilted(share))
                .addTarget(new Normal())
                .effort(SMALL)
                .run();
        Findings exact = check.apply(0);
        exact.assertPassed();
        Matcher stated = Pattern.compile("([\\d.]+)% on target Normal").matcher(exact.toString());
        assertThat(stated.find()).as("%s", exact).isTrue();
        double share = Double.parseDouble(stated.group(1)) / 100;
        assertThat(share).isLessThan(0.03);
        assertThat(check.apply(share).failures()).extracting(Finding::check).containsExactly("invariance");
    }

    @Test
    void takesATargetWithExactDrawsAndRefusesAnyOther() {
        Em2cCommand.run(
                        "check",
                        "kernel",
                        "mala",
                        "--effort",
                        SMALL,
                        "--target",
                        "{type: gm4, dimension: 4}",
                        "--target",
                        "eggbox")
                .expect(0, "% on target Gm4", "% on target Eggbox");
        Em2cCommand.run("check", "kernel", "rw", "--target", "bnn").expect(2, "has no exact draws");
        Em2cCommand.run("check", "kernel", "rw", "--target", "gm44").expect(2, "--target gm44", "Did you mean 'gm4'");
        Em2cCommand.run("check", "kernel", "rw", "--target", "{type: gm4, dimension: -1}")
                .expect(2, "dimension");
        Em2cCommand.run("check", "kernel", "mclmc", "--target", "bimodal").expect(2, "refuses it", "two dimensions");
        Em2cCommand.run("check", "metric", "sw2", "--target", "gm4").expect(2, "only a kernel or a sampler");
        Em2cCommand.run("check", "kernel", "rw", "--effort", "0").expect(2, "effort: must be at least");
    }
}
