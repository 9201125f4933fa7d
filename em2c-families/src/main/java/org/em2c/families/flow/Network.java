package org.em2c.families.flow;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.numerics.Matrix;

/**
 * A dense ReLU network on batches, with a row for each point. Every layer's input ends in a column of ones, so that its
 * biases are the last row of its weights.
 */
final class Network {
    private final int[] widths;
    private final double[][] weights;
    /** The weights without biases, transposed: a product needs the rows of its right factor to be contiguous. */
    private final double[][] transposed;

    /** Takes over the weights. */
    Network(int[] widths, double[][] weights) {
        this.widths = widths;
        this.weights = weights;
        transposed = new double[weights.length][];
        for (int layer = 0; layer < weights.length; layer++) {
            transposed[layer] = new double[widths[layer] * widths[layer + 1]];
            transpose(weights[layer], widths[layer], widths[layer + 1], transposed[layer]);
        }
    }

    /** Returns weights that are uniform within ±1/√inputs, but zero in the last layer. */
    static double[][] initialWeights(int[] widths, RandomStream random) {
        double[][] weights = new double[widths.length - 1][];
        for (int layer = 0; layer < weights.length; layer++) {
            weights[layer] = new double[(widths[layer] + 1) * widths[layer + 1]];
            if (layer == weights.length - 1) break;
            double bound = 1 / Math.sqrt(Math.max(1, widths[layer]));
            for (int k = 0; k < weights[layer].length; k++) weights[layer][k] = bound * (2 * random.uniform() - 1);
        }
        return weights;
    }

    /** Returns the weights themselves, which must not be changed. */
    double[][] weights() {
        return weights;
    }

    private static void transpose(double[] matrix, int rows, int columns, double[] into) {
        for (int j = 0; j < columns; j++) {
            for (int i = 0; i < rows; i++) into[j * rows + i] = matrix[i * columns + j];
        }
    }

    /** The values of each layer for one batch, and the derivatives by them. */
    final class Batch implements Tape {
        private final int last = weights.length;
        private final double[][] values = new double[last + 1][];
        private final double[][] derivatives = new double[last + 1][];

        Batch(int capacity, boolean differentiates) {
            for (int layer = 0; layer <= last; layer++) {
                values[layer] = new double[capacity * stride(layer)];
                derivatives[layer] = new double[differentiates ? values[layer].length : 0];
                Arrays.fill(values[layer], 1);
            }
        }

        @Override
        public void setInput(int point, int input, double value) {
            values[0][point * stride(0) + input] = value;
        }

        /** Inputs are often too few for a matrix product to pay. */
        @Override
        public double inputDerivative(int point, int input) {
            return LANES.dot(derivatives[1], point * stride(1), weights[0], input * widths[1], widths[1]);
        }

        @Override
        public double[] outputs() {
            return values[last];
        }

        @Override
        public double[] outputDerivatives() {
            return derivatives[last];
        }

        @Override
        public void forward(int count) {
            for (int layer = 0; layer < last; layer++) {
                double[] next = values[layer + 1];
                LANES.multiply(
                        Matrix.of(values[layer], 0, count, stride(layer)),
                        Matrix.of(weights[layer], 0, stride(layer), widths[layer + 1]),
                        view(next, layer + 1, count));
                if (layer + 1 < last) LANES.gate(next, 0, next, 0, next, 0, count * stride(layer + 1));
            }
        }

        /** Takes the derivatives by the outputs back to the first hidden layer. */
        @Override
        public void backward(int count) {
            for (int layer = last - 1; layer > 0; layer--) {
                double[] into = derivatives[layer];
                LANES.multiply(
                        view(derivatives[layer + 1], layer + 1, count),
                        Matrix.of(transposed[layer], 0, widths[layer + 1], widths[layer]),
                        view(into, layer, count));
                LANES.gate(into, 0, values[layer], 0, into, 0, count * stride(layer));
            }
        }

        private Matrix view(double[] array, int layer, int count) {
            return new Matrix(array, 0, count, widths[layer], stride(layer), 1);
        }

        private int stride(int layer) {
            return layer == last ? widths[layer] : widths[layer] + 1;
        }
    }
}
