package org.em2c.core.toolkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.em2c.api.Adaptive;
import org.em2c.api.Cost;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.PointKernel;
import org.em2c.api.Population;
import org.em2c.api.Preconditioning;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Stage;
import org.em2c.api.State;
import org.em2c.api.Stateful;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.Stages;
import org.em2c.core.internal.run.Meter;
import org.junit.jupiter.api.Test;

class MoverTest {
    private static final Ellipse NORMAL = new Ellipse(1, 0);

    private final Stage stage = Stages.of(1);
    private final Meter meter = new Meter(NORMAL, Long.MAX_VALUE);
    private final Population population = Population.draw(meter, NORMAL, 2000, stage);

    private Mover mover(Kernel kernel) {
        return new Mover(kernel, meter.traits(), Preconditioner.unit(1).normal(), null, Preconditioning.UNIT, "");
    }

    /** A random walk, whose acceptance on a standard normal is (2/π) arctan(2/σ). */
    public record Walk(
            @Setting(help = "σ.", above = 0, max = 3) Double stepSize, double aim) implements PointKernel, Tunable {
        @Override
        public State step(State current, RandomStream random) {
            State next = current.at(new double[] {current.position()[0] + stepSize * random.normal()});
            return Math.log(random.uniform()) < next.logDensity() - current.logDensity() ? next : current;
        }

        @Override
        public Cost cost() {
            return new Cost(1, 0);
        }

        @Override
        public boolean isInvariant() {
            return true;
        }

        @Override
        public Tunable withStepSize(double value) {
            return new Walk(value, aim);
        }

        @Override
        public double targetAcceptance(Traits target) {
            return aim;
        }
    }

    /** Stays put, at a cost of one to five evaluations. It counts its steps, and how often it has been adapted. */
    private record Counter(long declared) implements PointKernel, Stateful, Adaptive {
        @Override
        public State step(State current, RandomStream random) {
            for (int k = random.index(5); k >= 0; k--)
                current.at(current.position()).logDensity();
            current.auxiliary()[0]++;
            current.auxiliary()[1] = Weights.sum(current.context().learned());
            return current;
        }

        @Override
        public double[] adapt(double[] learned, Particles sample) {
            return new double[] {Weights.sum(learned) + 1};
        }

        @Override
        public int auxiliarySize(Traits target) {
            return 2;
        }

        @Override
        public void drawAuxiliary(double[] into, RandomStream random) {
            Arrays.fill(into, 0);
        }

        @Override
        public Cost cost() {
            return new Cost(declared, 0);
        }

        @Override
        public boolean isInvariant() {
            return true;
        }
    }

    private double adapted(double aim) {
        Mover mover = mover(new Walk(null, aim));
        for (int round = 0; round < 20; round++)
            mover.move(population, 2, 0.5, Long.MAX_VALUE, stage.stage("round", round));
        return mover.stepSize();
    }

    @Test
    void aStepSizeReachesItsAcceptance() {
        assertThat(adapted(0.5)).isCloseTo(2, within(0.2));
    }

    @Test
    void aStepSizeKeepsToItsRange() {
        assertThat(adapted(0.05)).isEqualTo(3);
    }

    @Test
    void aFrozenOrGivenStepSizeStays() {
        Mover open = mover(new Walk(null, 0.1));
        open.move(population, 1, 0, Long.MAX_VALUE, stage.stage("move", 0));
        assertThat(open.stepSize()).isCloseTo(1, within(0.1));
        Mover given = mover(new Walk(0.3, 0.1));
        given.move(population, 1, 1, Long.MAX_VALUE, stage.stage("move", 1));
        assertThat(given.stepSize()).isEqualTo(0.3);
    }

    @Test
    void aGenerousBoundIsPlannedByWhatIsSpentAndNeverOverspends() {
        Counter kernel = new Counter(200);
        assertThat(KernelCost.of(kernel, meter.traits()).step()).isBetween(3L, 4L);
        Mover mover = mover(kernel);
        Mover.Moved moved = mover.move(population, 100, 0, 62_000, stage.stage("move", 0));
        assertThat(moved.spent()).isEqualTo(meter.spent()).isBetween(60_000L, 62_000L);
        assertThat(moved.steps()).isBetween(9L, 10L);
        assertThat(mover.stepCost()).isCloseTo(3, within(0.4));
    }

    @Test
    void aKernelThatPassesItsBoundIsNamed() {
        assertThatThrownBy(() -> mover(new Counter(1)).move(population, 1, 0, 4000, stage.stage("move", 0)))
                .hasMessageContaining("Mend its cost()");
    }

    @Test
    void stateAndWhatWasLearnedSurviveResamplingAndASnapshot() {
        Counter kernel = new Counter(5);
        Mover first = mover(kernel);
        first.learn(population);
        first.move(population, 3, 0, Long.MAX_VALUE, stage.stage("move", 0));
        Population restored =
                population.select(new int[] {7, 7, 1999}, stage).snapshot().restore(meter);
        Mover second = mover(kernel);
        second.restore(first.tuning());
        second.learn(restored);
        second.move(restored, 4, 0, Long.MAX_VALUE, stage.stage("move", 1));
        assertThat(restored.particles().auxiliary(kernel, stage.random(0)).values())
                .containsExactly(7, 7, 7, 2, 2, 2);
    }
}
