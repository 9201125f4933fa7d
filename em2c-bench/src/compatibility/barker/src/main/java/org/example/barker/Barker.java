package org.example.barker;

import org.em2c.api.Cost;
import org.em2c.api.KernelProvider;
import org.em2c.api.PointKernel;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.State;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;

/**
 * The Barker proposal. Each coordinate draws a normal step z, and keeps its sign with probability 1 / (1 + exp(−z ∂ log
 * π(x))). The gradient sets the direction and never the length, so a steep tail cannot throw the chain off as it does
 * MALA.
 *
 * @param stepSize the standard deviation of z, or null to adapt it
 * @param steps steps in one move
 */
public record Barker(
        @Setting(help = "Standard deviation of a step. Adapted if not given.", above = 0)
        Double stepSize,

        @Setting(help = "Steps in one move.", byDefault = "1", min = 1)
        int steps)
        implements PointKernel, Tunable {

    @Override
    public State step(State current, RandomStream random) {
        double[] y = current.position();
        double[] slope = current.gradient();
        double[] z = new double[y.length];
        for (int j = 0; j < y.length; j++) {
            z[j] = stepSize * random.normal();
            if (random.uniform() * (1 + StrictMath.exp(-z[j] * slope[j])) > 1) z[j] = -z[j];
            y[j] += z[j];
        }
        State proposed = current.at(y);
        double[] slopeBack = proposed.gradient();
        double logRatio = proposed.logDensity() - current.logDensity();
        for (int j = 0; j < y.length; j++) logRatio += softplus(-z[j] * slope[j]) - softplus(z[j] * slopeBack[j]);
        return StrictMath.log(random.uniform()) < logRatio ? proposed : current;
    }

    /** Returns log(1 + e^x) without overflow. */
    private static double softplus(double x) {
        return Math.max(x, 0) + StrictMath.log1p(StrictMath.exp(-Math.abs(x)));
    }

    @Override
    public Cost cost() {
        return new Cost(1, 1);
    }

    @Override
    public boolean isInvariant() {
        return true;
    }

    @Override
    public Barker withStepSize(double value) {
        return new Barker(value, steps);
    }

    @Override
    public double targetAcceptance(Traits target) {
        return 0.574;
    }

    @Override
    public double firstStepSize(double scale, Traits target) {
        return scale / StrictMath.pow(target.dimension(), 1.0 / 6);
    }

    /** Registers the kernel. The file under META-INF/services names this class. */
    public static final class Plugin extends KernelProvider {
        public Plugin() {
            super("barker", "The Barker proposal, whose gradient sets only the direction of a step.", Barker.class);
        }
    }
}
