package org.em2c.core.toolkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Set;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.core.Stages;
import org.em2c.core.internal.run.Meter;
import org.junit.jupiter.api.Test;

class TemperedTest {
    private final Ellipse target = new Ellipse(3, 0.5);
    private final Meter meter = new Meter(target, Long.MAX_VALUE);
    private final Proposal reference = Preconditioner.unit(3).normal();
    private final Points points = Stages.of(1).draw(reference, 20);
    private final Particles first = new Particles(new Tempered(meter, reference, 1), points);

    @Test
    void aChangeOfTemperatureIsFreeAndExact() {
        first.evaluate(Set.of(Quantity.DENSITY, Quantity.GRADIENT));
        Particles warmed = Tempered.at(0.7, Tempered.at(0.01, first));
        double[] carried = warmed.logDensity();
        Points gradients = warmed.gradient();
        assertThat(meter.spent()).isEqualTo(40);
        Particles fresh = new Particles(new Tempered(meter, reference, 0.7), points);
        assertThat(carried).containsExactly(fresh.logDensity(), within(1e-10));
        assertThat(gradients.values()).containsExactly(fresh.gradient().values(), within(1e-10));
    }

    @Test
    void whatATinyTemperatureRoundedAwayIsEvaluatedAgain() {
        double[] exact = Tempered.logRatios(first);
        Particles particles = Tempered.at(1e-40, first);
        for (int exponent = -39; exponent <= 0; exponent++) {
            particles = Tempered.at(Math.pow(10, exponent), particles);
            particles.logDensity();
        }
        assertThat(Tempered.logRatios(particles)).containsExactly(exact, within(1e-7));
    }
}
