package org.example.network;

import org.em2c.api.Differentiable;
import org.em2c.api.HeldOutData;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Setting;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;

/** A posterior raised to a power, and scored on the same test data. */
public record Cold(
        @Setting(help = "A posterior with a gradient and test data.")
        TargetSource posterior,

        @Setting(help = "The power. Above 1, draws are colder than the posterior.", above = 0)
        double power)
        implements TargetSource {

    @Override
    public Target open() {
        Target target = posterior.open();
        if (target instanceof Differentiable smooth && target instanceof HeldOutData tested)
            return new Raised(smooth, tested, power);
        throw new InvalidInputException("posterior", "needs a gradient and test data");
    }

    private record Raised(Differentiable smooth, HeldOutData tested, double power)
            implements Differentiable, HeldOutData {
        @Override
        public int dimension() {
            return smooth.dimension();
        }

        @Override
        public void logDensity(Points points, double[] into) {
            smooth.logDensity(points, into);
            scale(into);
        }

        @Override
        public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
            smooth.logDensityAndGradient(points, logDensity, gradient);
            scale(logDensity);
            scale(gradient.values());
        }

        @Override
        public void testLoss(Points points, double[] into) {
            tested.testLoss(points, into);
        }

        private void scale(double[] values) {
            for (int i = 0; i < values.length; i++) values[i] *= power;
        }
    }

    public static final class Plugin extends TargetProvider {
        public Plugin() {
            super("cold", "A posterior raised to a power.", Cold.class);
        }
    }
}
