package org.em2c.families.flow;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.em2c.api.FamilyProvider;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Limits;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Setting;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.api.WeightedFamily;
import org.em2c.core.toolkit.Weights;

/**
 * A neural spline flow: a shift and scale, then rational-quadratic coupling transforms, onto a standard normal. It is
 * fitted by maximum likelihood with Adam, from the weights of the previous flow if that has the same shape.
 *
 * @param transforms coupling transforms
 * @param hiddenLayers hidden layers of each transform's network
 * @param hiddenUnits units in each of them
 * @param bins bins of each spline
 * @param epochs passes over the sample in one fit
 * @param batchSize the most points in one step of Adam
 * @param learningRate Adam's step size
 */
public record SplineFlow(
        @Setting(help = "Coupling transforms.", byDefault = "3", min = 1, max = 100)
        int transforms,

        @Setting(help = "Hidden layers of each transform's network.", byDefault = "2", min = 1, max = 20)
        int hiddenLayers,

        @Setting(help = "Units in each hidden layer.", byDefault = "64", min = 1, max = 4096)
        int hiddenUnits,

        @Setting(help = "Bins of each spline.", byDefault = "8", min = 2, max = Spline.MOST_BINS)
        int bins,

        @Setting(help = "Passes over the sample in one fit.", byDefault = "8", min = 1, max = Limits.STEPS)
        int epochs,

        @Setting(help = "Most points in one step of Adam.", byDefault = "256", min = 1, max = 65_536)
        int batchSize,

        @Setting(help = "Adam's step size.", byDefault = "0.001", above = 0, max = 1)
        double learningRate)
        implements WeightedFamily {
    /** Training holds about ten numbers for each weight. */
    private static final long MOST_WEIGHTS = 20_000_000;

    @Override
    public Proposal fit(Points sample, Proposal previous, Stage stage) {
        int[] order = IntStream.range(0, sample.size()).toArray();
        return train(sample, sample, random -> Weights.shuffled(order, random), previous, stage);
    }

    /** Each epoch runs over a fresh systematic resample, so its batches estimate the weighted likelihood's gradient. */
    @Override
    public Proposal fit(Points sample, double[] weights, Proposal previous, Stage stage) {
        Function<RandomStream, int[]> resample =
                random -> Weights.shuffled(Weights.systematic(weights, weights.length, random), random);
        Points typical = sample.select(resample.apply(stage.stage("resample", 0).random(0)));
        return train(sample, typical, resample, previous, stage);
    }

    /**
     * Trains a flow.
     *
     * @param typical equally weighted points, by which the coordinates are standardised
     * @param epoch gives the indices of the sample that an epoch runs over
     */
    private Proposal train(
            Points sample, Points typical, Function<RandomStream, int[]> epoch, Proposal previous, Stage stage) {
        Shape shape = shape(sample.dimension());
        Standardisation standardisation = Standardisation.around(typical, previous, stage.stage("frame", 0));
        Couplings couplings;
        if (previous instanceof Flow flow && flow.couplings().shape().equals(shape)) {
            couplings = flow.couplings();
            if (flow.standardisation().standsFor(standardisation, typical)) standardisation = flow.standardisation();
        } else {
            couplings = Couplings.identity(shape, stage.stage("weights", 0).random(0));
        }
        return new Flow(
                standardisation,
                new Training(couplings, standardisation, this, sample.size()).run(sample, epoch, stage));
    }

    @Override
    public void check(Traits target, int points) {
        long weights = shape(target.dimension()).weightCount();
        if (weights > MOST_WEIGHTS) {
            throw new InvalidInputException("the flow would have " + weights + " weights, and the limit is "
                    + MOST_WEIGHTS + ". Lower hiddenUnits, bins or transforms, or choose another family");
        }
    }

    private Shape shape(int dimension) {
        return new Shape(dimension, transforms, hiddenLayers, hiddenUnits, bins);
    }

    /**
     * A flow as it is saved.
     *
     * @param centre the shift of each coordinate
     * @param scale its scale
     * @param hiddenLayers hidden layers of each transform's network
     * @param hiddenUnits units in each of them
     * @param bins bins of each spline
     * @param weights for each transform and each of its layers, a matrix with a row for each input and a last row of
     *     biases
     */
    record Saved(double[] centre, double[] scale, int hiddenLayers, int hiddenUnits, int bins, double[][][] weights)
            implements Proposal.Parameters {
        @Override
        public Proposal restore() {
            Shape shape = new Shape(centre.length, weights.length, hiddenLayers, hiddenUnits, bins);
            if (!shape.describes(weights))
                throw new IllegalArgumentException(
                        "the flow's weights are not finite, or do not match its layers, units and bins");
            if (scale.length != centre.length
                    || !Arrays.stream(centre).allMatch(Double::isFinite)
                    || !Arrays.stream(scale).allMatch(value -> value > 0 && Double.isFinite(value))) {
                throw new IllegalArgumentException(
                        "the flow needs a finite centre and a positive scale for each coordinate");
            }
            return new Flow(
                    new Standardisation(centre.clone(), scale.clone()), new Couplings(shape, Couplings.copy(weights)));
        }
    }

    /** Registers the family. */
    public static final class Plugin extends FamilyProvider {
        /** Called by the service loader. */
        public Plugin() {
            super(
                    "spline-flow",
                    "Neural spline flow, trained by maximum likelihood with Adam.",
                    SplineFlow.class,
                    Saved.class);
        }
    }
}
