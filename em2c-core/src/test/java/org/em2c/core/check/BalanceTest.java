package org.em2c.core.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Stage;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.api.Test;

class BalanceTest {
    private static final TestTarget TARGET = TestTarget.skewed();
    private static final Density DENSITY = new ShapeDensity(TARGET);
    private static final Bins BINS = new Bins(DENSITY, Workers.serial(1).draw(TARGET, 1500));

    /** Returns whether any of five looks rejects, at pairs of draws of the target and of another. */
    private static boolean rejects(TestTarget other, double level, Stage stage) {
        Balance balance = new Balance(BINS);
        for (int look = 0; look < 5; look++) {
            balance.add(
                    BINS.of(new Particles(DENSITY, stage.stage("first", look).draw(TARGET, 300))),
                    BINS.of(new Particles(DENSITY, stage.stage("second", look).draw(other, 300))));
            if (balance.evidence().rejects(level)) return true;
        }
        return false;
    }

    @Test
    void keepsItsLevelUnderRepeatedLooksAndSeesAWiderTarget() {
        Stage stage = Workers.serial(2);
        long alarms = IntStream.range(0, 200)
                .filter(run -> rejects(TARGET, 0.1, stage.stage("run", run)))
                .count();
        assertThat(alarms).isLessThanOrEqualTo(20);
        assertThat(rejects(TARGET.times(1.3), 1e-6, stage)).isTrue();
    }
}
