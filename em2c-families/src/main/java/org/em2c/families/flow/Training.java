package org.em2c.families.flow;

import java.util.Arrays;
import java.util.function.Function;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;

/** One fit by Adam, which climbs the mean log density. The networks work in single precision while it lasts. */
final class Training {
    /** A batch is always cut into this many parts, so that its sum does not depend on the threads. */
    private static final int SHARDS = 4;

    private final Shape shape;
    private final Standardisation standardisation;
    private final SplineFlow settings;
    private final TrainedNetwork[] networks;
    private final Adam[][] optimisers;
    private final TrainedNetwork.Batch[][] tapes = new TrainedNetwork.Batch[SHARDS][];
    private final Couplings.Pass[] passes = new Couplings.Pass[SHARDS];

    /** Prepares to train on a sample of a given size, from the weights of some couplings. */
    Training(Couplings start, Standardisation standardisation, SplineFlow settings, int size) {
        this.standardisation = standardisation;
        this.settings = settings;
        shape = start.shape();
        networks = new TrainedNetwork[shape.transforms()];
        Arrays.setAll(
                networks,
                t -> new TrainedNetwork(shape.widths(t), start.network(t).weights()));
        optimisers = new Adam[networks.length][];
        Arrays.setAll(
                optimisers,
                t -> Arrays.stream(networks[t].weights())
                        .map(layer -> new Adam(layer.values(), settings.learningRate()))
                        .toArray(Adam[]::new));
        int capacity = Math.min(size, settings.batchSize()) / SHARDS + 1;
        for (int shard = 0; shard < SHARDS; shard++) {
            tapes[shard] = new TrainedNetwork.Batch[networks.length];
            Arrays.setAll(tapes[shard], t -> networks[t].new Batch(capacity, t > 0));
            passes[shard] = start.new Pass(capacity, tapes[shard]);
        }
    }

    Couplings run(Points sample, Function<RandomStream, int[]> indices, Stage stage) {
        int size = sample.size();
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
                for (int t = 0; t < networks.length; t++) step(t, count);
            }
        }
        double[][][] weights = new double[networks.length][][];
        Arrays.setAll(weights, t -> networks[t].unpadded(networks[t].weights()));
        if (!shape.describes(weights)) {
            throw new SamplingException(
                    "training the flow diverged. Lower learningRate from " + settings.learningRate());
        }
        return new Couplings(shape, weights);
    }

    private void differentiate(int shard, Points sample, int[] order, int from, int to) {
        for (int i = from; i < to; i++) standardisation.standardise(sample, order[i], passes[shard].points, i - from);
        passes[shard].differentiate(to - from);
    }

    private void step(int transform, int count) {
        for (int layer = 0; layer < optimisers[transform].length; layer++) {
            float[] total = tapes[0][transform].gradient[layer].values();
            for (int shard = 1; shard < SHARDS; shard++) add(tapes[shard][transform].gradient[layer].values(), total);
            optimisers[transform][layer].climb(total, count);
            networks[transform].weightsChanged(layer);
        }
    }

    private static void add(float[] values, float[] into) {
        for (int k = 0; k < into.length; k++) into[k] += values[k];
    }
}
