package org.em2c.core.internal.numerics;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.pow;

import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Population;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;

/** Moves populations with a kernel, and adapts its step size between moves if the user left that open. */
public final class StepTuner {
    private static final double HOPELESS = 0.05;

    private final Kernel given;
    private final Traits target;
    private double stepSize = Double.NaN;
    private double acceptance = Double.NaN;

    public StepTuner(Kernel given, Traits target) {
        this.given = given;
        this.target = target;
    }

    /** Returns whether the step size is left to adapt. */
    public boolean adapts() {
        return given instanceof Tunable tunable && tunable.stepSize() == null;
    }

    /** Returns the step size of the next move, or NaN if there is none yet. */
    public double stepSize() {
        Double fixed = given instanceof Tunable tunable ? tunable.stepSize() : null;
        return fixed == null ? stepSize : fixed;
    }

    /** Sets the step size to adapt from; NaN takes it from the spread of the next population. */
    public void startFrom(double step) {
        stepSize = step;
    }

    /** Returns the mean acceptance of the last move. */
    public double acceptance() {
        return acceptance;
    }

    /** Returns the kernel with a step size, which at first is taken from the spread of the population. */
    public Kernel kernel(Population population) {
        if (!(given instanceof Tunable tunable) || !adapts()) return given;
        if (Double.isNaN(stepSize))
            stepSize = tunable.firstStepSize(Moments.of(population.points()).scale(), target);
        return tunable.withStepSize(stepSize);
    }

    /**
     * Moves a population and adapts. The result is the same population, unless an adapting kernel with no Metropolis
     * test took hopelessly long steps: then it is a copy from before the move.
     *
     * @param gain 1 for about a Newton step towards the target acceptance, less to average over noise, 0 to stay
     */
    public Population move(Population population, int steps, double gain, Stage stage) {
        Population before = adapts() && !given.isInvariant() ? population.map(Particles::copy, stage) : population;
        adapt(population.move(kernel(population), steps, stage), gain);
        return acceptance < HOPELESS ? before : population;
    }

    /** Adapts to the mean acceptance of moves that the caller made with {@link #kernel}. */
    public void adapt(double meanAcceptance, double gain) {
        acceptance = meanAcceptance;
        if (given instanceof Tunable tunable && adapts() && !Double.isNaN(acceptance)) {
            double ratio = odds(clamp(acceptance, 1e-6, 1 - 1e-6)) / odds(tunable.targetAcceptance(target));
            stepSize = clamp(stepSize * pow(clamp(pow(ratio, 0.4), 0.1, 4), gain), 1e-150, 1e50);
        }
    }

    private static double odds(double probability) {
        return probability / (1 - probability);
    }
}
