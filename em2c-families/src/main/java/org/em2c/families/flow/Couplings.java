package org.em2c.families.flow;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.ArrayList;
import java.util.List;
import org.em2c.api.RandomStream;
import org.jspecify.annotations.Nullable;

/**
 * The coupling transforms that take standardised points to a standard normal. Each moves some coordinates by splines,
 * whose parameters a network works out from the others.
 */
final class Couplings {
    private record Transform(int[] moved, int[] given, Network network) {}

    private final Shape shape;
    private final List<Transform> transforms = new ArrayList<>();

    /** Takes over the weights of each transform's network. */
    Couplings(Shape shape, double[][][] weights) {
        this.shape = shape;
        for (int t = 0; t < weights.length; t++) {
            transforms.add(new Transform(
                    shape.coordinates(t, true), shape.coordinates(t, false), new Network(shape.widths(t), weights[t])));
        }
    }

    static Couplings identity(Shape shape, RandomStream random) {
        double[][][] weights = new double[shape.transforms()][][];
        for (int t = 0; t < weights.length; t++) weights[t] = Network.initialWeights(shape.widths(t), random);
        return new Couplings(shape, weights);
    }

    static double[][][] copy(double[][][] weights) {
        double[][][] copy = new double[weights.length][][];
        for (int t = 0; t < copy.length; t++) {
            copy[t] = weights[t].clone();
            for (int layer = 0; layer < copy[t].length; layer++) copy[t][layer] = copy[t][layer].clone();
        }
        return copy;
    }

    Shape shape() {
        return shape;
    }

    Network network(int transform) {
        return transforms.get(transform).network;
    }

    double[][][] copyOfWeights() {
        double[][][] weights = new double[transforms.size()][][];
        for (int t = 0; t < weights.length; t++) weights[t] = network(t).weights();
        return copy(weights);
    }

    /** Room to take one batch after another through the transforms, on one thread. */
    final class Pass {
        /** Coordinate j of point i is {@code points[j][i]}. Each method replaces the points by its result. */
        final double[][] points;

        private final Spline spline = new Spline(shape.bins());
        private final int parameters = Spline.parameters(shape.bins());
        private final Tape[] tapes;

        /** For each transform and each coordinate that it moved, the place of every point in its spline. */
        private final double[][][] places = new double[transforms.size()][][];

        private final double[] derivatives;

        /** Makes a pass through the couplings' own networks. */
        Pass(int capacity, boolean differentiates) {
            this(
                    capacity,
                    transforms.stream()
                            .map(transform -> transform.network.new Batch(capacity, differentiates))
                            .toArray(Tape[]::new));
        }

        /** Makes a pass through other networks of the same shape. */
        Pass(int capacity, Tape[] tapes) {
            this.tapes = tapes;
            points = new double[shape.dimension()][capacity];
            derivatives = new double[capacity];
            for (int t = 0; t < tapes.length; t++)
                places[t] = new double[transforms.get(t).moved.length][capacity * Spline.PLACE];
        }

        /** Maps to the normal, and adds the log of each point's Jacobian to an array, if there is one. */
        void forward(int count, double @Nullable [] logJacobian) {
            for (int t = 0; t < tapes.length; t++) {
                int[] moved = transforms.get(t).moved;
                double[] outputs = condition(t, count);
                for (int m = 0; m < moved.length; m++) {
                    move(outputs, m, moved.length, points[moved[m]], count, places[t][m]);
                    for (int i = 0; logJacobian != null && i < count; i++) logJacobian[i] += log(derivatives[i]);
                }
            }
        }

        /** Maps from the normal. */
        void inverse(int count) {
            for (int t = tapes.length - 1; t >= 0; t--) {
                int[] moved = transforms.get(t).moved;
                double[] outputs = condition(t, count);
                for (int m = 0; m < moved.length; m++) {
                    double[] row = points[moved[m]];
                    for (int i = 0; i < count; i++)
                        row[i] = spline.inverse(outputs, (i * moved.length + m) * parameters, row[i]);
                }
            }
        }

        /** Replaces the points by the gradient of the log density. */
        void differentiate(int count) {
            forward(count, null);
            for (double[] row : points) {
                for (int i = 0; i < count; i++) row[i] = -row[i];
            }
            for (int t = tapes.length - 1; t >= 0; t--) {
                Transform transform = transforms.get(t);
                for (int m = 0; m < transform.moved.length; m++) pullBack(t, m, points[transform.moved[m]], count);
                tapes[t].backward(count);
                for (int g = 0; g < transform.given.length; g++) {
                    double[] row = points[transform.given[g]];
                    for (int i = 0; i < count; i++) row[i] += tapes[t].inputDerivative(i, g);
                }
            }
        }

        private void move(double[] outputs, int m, int moved, double[] row, int count, double[] kept) {
            for (int i = 0; i < count; i++) {
                row[i] = spline.forward(outputs, (i * moved + m) * parameters, row[i]);
                derivatives[i] = spline.derivative();
                spline.keep(kept, i * Spline.PLACE);
            }
        }

        private void pullBack(int t, int m, double[] row, int count) {
            double[] outputs = tapes[t].outputs(), into = tapes[t].outputDerivatives();
            for (int i = 0; i < count; i++) {
                spline.recall(places[t][m], i * Spline.PLACE);
                row[i] = spline.backward(outputs, (i * places[t].length + m) * parameters, row[i], into);
            }
        }

        /**
         * Returns the parameters of a transform's splines: point by point, and within a point coordinate by coordinate.
         */
        private double[] condition(int t, int count) {
            Transform transform = transforms.get(t);
            for (int g = 0; g < transform.given.length; g++) {
                for (int i = 0; i < count; i++) tapes[t].setInput(i, g, points[transform.given[g]][i]);
            }
            tapes[t].forward(count);
            Spline.activate(tapes[t].outputs(), count * transform.moved.length * parameters);
            return tapes[t].outputs();
        }
    }
}
