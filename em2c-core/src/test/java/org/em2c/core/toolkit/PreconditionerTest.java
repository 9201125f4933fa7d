package org.em2c.core.toolkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Preconditioning;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.core.Stages;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.run.Meter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PreconditionerTest {
    private final Stage stage = Stages.of(1);

    private static Particles at(Target target, Points points, boolean gradients) {
        Particles particles = new Particles(new Meter(target, Long.MAX_VALUE), points);
        if (gradients) particles.gradient();
        return particles;
    }

    /** Returns the standard deviations, under a metric, along the long axis and across it. */
    private double[] widths(Ellipse target, Preconditioner metric) {
        Points z = metric.whiten(stage.stage("fresh", 0).draw(target, 4000));
        double along = 0;
        double across = 0;
        for (int i = 0; i < z.size(); i++) {
            along += PortableMath.square(Weights.sum(z.point(i))) / z.dimension();
            across += PortableMath.square(z.get(i, 0) - z.get(i, 1)) / 2;
        }
        return new double[] {Math.sqrt(along / z.size()), Math.sqrt(across / z.size())};
    }

    @ParameterizedTest
    @EnumSource(names = {"DENSE", "LOW_RANK", "AUTO"})
    void gradientsGiveANormalsCovarianceFromDrawsThatAreNotItsOwn(Preconditioning kind) {
        Ellipse target = new Ellipse(6, 0.9999);
        Points narrow = stage.draw(
                Preconditioner.diagonal(new double[6], VectorOps.filled(6, 1e-3))
                        .normal(),
                40);
        Preconditioner metric = Preconditioner.learn(kind, at(target, narrow, true), 1, Preconditioner.unit(6));
        // The low-rank metric leaves variances within a factor of two alone.
        assertThat(widths(target, metric))
                .containsExactly(new double[] {1, 1}, within(kind == Preconditioning.DENSE ? 0.06 : 0.45));
    }

    @Test
    void drawsAloneGiveTheirCovariance() {
        Ellipse target = new Ellipse(4, 0.9);
        Preconditioner metric = Preconditioner.learn(
                Preconditioning.DENSE, at(target, stage.draw(target, 4000), false), 1, Preconditioner.unit(4));
        assertThat(widths(target, metric)).containsExactly(new double[] {1, 1}, within(0.1));
    }

    @Test
    void aLowRankMetricFindsTheLongAxisWithFewerDrawsThanDimensions() {
        Ellipse target = new Ellipse(300, 0.5);
        Preconditioner metric = Preconditioner.learn(
                Preconditioning.LOW_RANK, at(target, stage.draw(target, 200), true), 1, Preconditioner.unit(300));
        // Under a unit metric the long axis is 17 times as wide as the others.
        double[] widths = widths(target, metric);
        assertThat(widths[0] / widths[1]).isBetween(0.3, 3.0);
    }

    @Test
    void equalDrawsLeaveThePreviousMetric() {
        Preconditioner previous = Preconditioner.diagonal(new double[2], new double[] {3, 4});
        assertThat(Preconditioner.learn(
                        Preconditioning.DENSE, at(new Ellipse(2, 0), new Points(2, 10), true), 1, previous))
                .isSameAs(previous);
    }

    @Test
    void colouringUndoesWhitening() {
        Ellipse target = new Ellipse(5, 0.9);
        Points points = stage.draw(target, 50);
        Preconditioner metric =
                Preconditioner.learn(Preconditioning.DENSE, at(target, points, true), 1, Preconditioner.unit(5));
        assertThat(metric.colour(metric.whiten(points)).values()).containsExactly(points.values(), within(1e-12));
    }
}
