package org.em2c.families.flow;

/** The optimiser of Kingma and Ba for one array of weights, in single precision. */
final class Adam {
    private static final float MOMENTUM = 0.9f;
    private static final float SMOOTHING = 0.999f;
    private static final double EPSILON = 1e-8;

    /** Keeps the moments of a unit that has stopped firing from decaying into subnormal numbers, which are slow. */
    private static final float TINY = 1e-16f;

    private final float[] weights;
    private final float[] mean;
    private final float[] square;
    private final double learningRate;
    private double momentumPower = 1;
    private double smoothingPower = 1;

    Adam(float[] weights, double learningRate) {
        this.weights = weights;
        this.learningRate = learningRate;
        mean = new float[weights.length];
        square = new float[weights.length];
    }

    /** Moves the weights up a gradient that is summed over so many points. */
    void climb(float[] total, int count) {
        momentumPower *= MOMENTUM;
        smoothingPower *= SMOOTHING;
        double correction = Math.sqrt(1 - smoothingPower);
        average(total, 1f / count);
        move((float) (learningRate * correction / (1 - momentumPower)), (float) (EPSILON * correction));
    }

    // Each loop is kept small, in a method of its own, so that the JIT vectorises it early.
    private void average(float[] total, float factor) {
        for (int k = 0; k < total.length; k++) {
            float slope = factor * total[k] + TINY;
            mean[k] = MOMENTUM * mean[k] + (1 - MOMENTUM) * slope;
            square[k] = SMOOTHING * square[k] + (1 - SMOOTHING) * slope * slope;
        }
    }

    private void move(float rate, float epsilon) {
        for (int k = 0; k < weights.length; k++)
            weights[k] += rate * mean[k] / ((float) Math.sqrt(square[k]) + epsilon);
    }
}
