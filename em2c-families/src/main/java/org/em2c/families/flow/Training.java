package org.em2c.families.flow;

import java.util.Arrays;
import java.util.function.Function;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;

/** One fit by Adam, which climbs the mean log density and changes the couplings' weights in place. */
final class Training {
    /** A batch is always cut into this many parts, so that its sum does not depend on the threads. */
    private static final int SHARDS = 4;

    private static final double MOMENTUM = 0.9;
    private static final double SMOOTHING = 0.999;
    private static final double EPSILON = 1e-8;
    /** Keeps the moments of a unit that has stopped firing from decaying into subnormal numbers, which are slow. */
    private static final double TINY = 1e-100;

    private final Couplings couplings;
    private final Standardisation standardisation;
    private final SplineFlow settings;
    private final Couplings.Pass[] passes = new Couplings.Pass[SHARDS];
    private final double[][][][] gradients = new double[SHARDS][][][];
    private final double[][][] means;
    private final double[][][] squares;
    private double momentumPower = 1;
    private double smoothingPower = 1;

    Training(Couplings couplings, Standardisation standardisation, SplineFlow settings) {
        this.couplings = couplings;
        this.standardisation = standardisation;
        this.settings = settings;
        means = couplings.copyOfWeights();
        for (double[][] network : means) {
            for (double[] layer : network) Arrays.fill(layer, 0);
        }
        squares = Couplings.copy(means);
        for (int shard = 0; shard < SHARDS; shard++) gradients[shard] = Couplings.copy(means);
    }

    void run(Points sample, Function<RandomStream, int[]> indices, Stage stage) {
        int size = sample.size();
        int capacity = Math.min(size, settings.batchSize()) / SHARDS + 1;
        for (int shard = 0; shard < SHARDS; shard++) passes[shard] = couplings.new Pass(capacity, true);
        // Batches of equal size: a small last one would end the fit on its noisiest step.
        int batches = (size - 1) / settings.batchSize() + 1;

        for (int epoch = 0; epoch < settings.epochs(); epoch++) {
            int[] order = indices.apply(stage.stage("epoch", epoch).random(0));
            for (long batch = 0; batch < batches; batch++) {
                int from = (int) (batch * size / batches);
                int count = (int) ((batch + 1) * size / batches) - from;
                stage.forEach(
                        SHARDS,
                        shard -> differentiate(
                                shard,
                                sample,
                                order,
                                from + shard * count / SHARDS,
                                from + (shard + 1) * count / SHARDS));
                step(count);
            }
        }
        if (!couplings.shape().describes(couplings.copyOfWeights())) {
            throw new SamplingException(
                    "training the flow diverged. Lower learningRate from " + settings.learningRate());
        }
    }

    private void differentiate(int shard, Points sample, int[] order, int from, int to) {
        for (int i = from; i < to; i++) standardisation.standardise(sample, order[i], passes[shard].points, i - from);
        passes[shard].differentiate(to - from, gradients[shard]);
    }

    private void step(int count) {
        momentumPower *= MOMENTUM;
        smoothingPower *= SMOOTHING;
        double correction = Math.sqrt(1 - smoothingPower);
        double rate = settings.learningRate() * correction / (1 - momentumPower);
        for (int t = 0; t < means.length; t++) {
            Network network = couplings.network(t);
            for (int layer = 0; layer < means[t].length; layer++) {
                double[] total = gradients[0][t][layer];
                for (int shard = 1; shard < SHARDS; shard++) add(gradients[shard][t][layer], total);
                average(total, 1.0 / count, means[t][layer], squares[t][layer]);
                climb(network.weights()[layer], rate, means[t][layer], squares[t][layer], EPSILON * correction);
            }
            network.weightsChanged();
        }
    }

    // Each loop is kept small, in a method of its own, so that the JIT vectorises it early.

    private static void add(double[] values, double[] into) {
        for (int k = 0; k < into.length; k++) into[k] += values[k];
    }

    private static void average(double[] total, double factor, double[] mean, double[] square) {
        for (int k = 0; k < total.length; k++) {
            double slope = factor * total[k] + TINY;
            mean[k] = MOMENTUM * mean[k] + (1 - MOMENTUM) * slope;
            square[k] = SMOOTHING * square[k] + (1 - SMOOTHING) * slope * slope;
        }
    }

    private static void climb(double[] weights, double rate, double[] mean, double[] square, double epsilon) {
        for (int k = 0; k < weights.length; k++) weights[k] += rate * mean[k] / (Math.sqrt(square[k]) + epsilon);
    }
}
