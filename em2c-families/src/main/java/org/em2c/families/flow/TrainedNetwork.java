package org.em2c.families.flow;

import static org.em2c.core.internal.numerics.FloatLanes.FLOAT_LANES;
import static org.em2c.core.internal.numerics.FloatLanes.STRIP;
import static org.em2c.core.internal.numerics.FloatLanes.padded;

import java.util.Arrays;
import org.em2c.core.internal.numerics.FloatMatrix;

/**
 * A copy of a {@link Network} in single precision, for the time of its training. Its rows are padded to whole strips.
 */
final class TrainedNetwork {
    private final int[] widths;
    private final int last;

    /** For each layer, a row for each input and a last row of biases. */
    private final FloatMatrix[] weights;

    private final FloatMatrix[] transposed;

    TrainedNetwork(int[] widths, double[][] start) {
        this.widths = widths;
        last = start.length;
        weights = zeros();
        transposed = new FloatMatrix[last];
        for (int layer = 0; layer < last; layer++) {
            transposed[layer] = FloatMatrix.zeros(widths[layer + 1], padded(widths[layer], STRIP));
            for (int k = 0; k < start[layer].length; k++)
                weights[layer].values()[place(layer, k)] = (float) start[layer][k];
            weightsChanged(layer);
        }
    }

    /** Returns matrices in the shape of the weights. */
    FloatMatrix[] zeros() {
        FloatMatrix[] matrices = new FloatMatrix[last];
        Arrays.setAll(matrices, layer -> FloatMatrix.zeros(widths[layer] + 1, padded(widths[layer + 1], STRIP)));
        return matrices;
    }

    /** Returns such matrices without their padding, as a {@link Network} holds them. */
    double[][] unpadded(FloatMatrix[] matrices) {
        double[][] plain = new double[last][];
        for (int layer = 0; layer < last; layer++) {
            plain[layer] = new double[(widths[layer] + 1) * widths[layer + 1]];
            for (int k = 0; k < plain[layer].length; k++)
                plain[layer][k] = matrices[layer].values()[place(layer, k)];
        }
        return plain;
    }

    private int place(int layer, int k) {
        return k / widths[layer + 1] * weights[layer].columns() + k % widths[layer + 1];
    }

    /** Returns the weights themselves. Whoever changes them calls {@link #weightsChanged}. */
    FloatMatrix[] weights() {
        return weights;
    }

    void weightsChanged(int layer) {
        float[] from = weights[layer].values(), to = transposed[layer].values();
        int down = weights[layer].columns(), across = transposed[layer].columns(), inputs = widths[layer];
        for (int j = 0; j < widths[layer + 1]; j++) {
            for (int i = 0; i < inputs; i++) to[j * across + i] = from[i * down + j];
        }
    }

    /** A tape that also gives the derivatives by the weights. */
    final class Batch implements Tape {
        /** After {@link #backward}, the derivatives by the weights, summed over the batch. */
        final FloatMatrix[] gradient = zeros();

        private final FloatMatrix[] values = new FloatMatrix[last + 1];
        private final FloatMatrix[] derivatives = new FloatMatrix[last + 1];
        private final double[] outputs;
        private final double[] outputDerivatives;
        private final boolean reachesInputs;

        /** Without {@code reachesInputs}, the derivatives by the inputs are left at zero. */
        Batch(int capacity, boolean reachesInputs) {
            this.reachesInputs = reachesInputs;
            for (int layer = 0; layer <= last; layer++) {
                // The half strip holds the column of ones, and keeps the stride from being a power of two.
                values[layer] = FloatMatrix.zeros(capacity, padded(widths[layer], STRIP) + STRIP / 2);
                derivatives[layer] = FloatMatrix.zeros(capacity, values[layer].columns());
            }
            outputs = new double[capacity * widths[last]];
            outputDerivatives = new double[outputs.length];
        }

        @Override
        public void setInput(int point, int input, double value) {
            values[0].values()[point * values[0].rowStride() + input] = (float) value;
        }

        @Override
        public void forward(int count) {
            for (int layer = 0; layer < last; layer++) {
                FloatMatrix in = values[layer], out = values[layer + 1];
                for (int i = 0; i < count; i++) in.values()[i * in.rowStride() + widths[layer]] = 1;
                FLOAT_LANES.multiply(
                        in.corner(count, widths[layer] + 1),
                        weights[layer],
                        out.corner(count, weights[layer].columns()));
                if (layer + 1 < last) FLOAT_LANES.gate(out.values(), out.values(), count * out.rowStride());
            }
            widen(values[last].values(), values[last].rowStride(), count, widths[last]);
        }

        private void widen(float[] from, int stride, int count, int width) {
            for (int i = 0; i < count; i++) {
                for (int k = 0; k < width; k++) outputs[i * width + k] = from[i * stride + k];
            }
        }

        private void narrow(float[] into, int stride, int count, int width) {
            for (int i = 0; i < count; i++) {
                for (int k = 0; k < width; k++) into[i * stride + k] = (float) outputDerivatives[i * width + k];
            }
        }

        @Override
        public double[] outputs() {
            return outputs;
        }

        @Override
        public double[] outputDerivatives() {
            return outputDerivatives;
        }

        @Override
        public void backward(int count) {
            narrow(derivatives[last].values(), derivatives[last].rowStride(), count, widths[last]);
            for (int layer = last - 1; layer >= 0; layer--) {
                FloatMatrix above = derivatives[layer + 1], here = derivatives[layer];
                FLOAT_LANES.multiply(
                        values[layer].corner(count, widths[layer] + 1).transposed(),
                        above.corner(count, gradient[layer].columns()),
                        gradient[layer]);
                if (layer == 0 && !reachesInputs) return;
                FLOAT_LANES.multiply(
                        above.corner(count, widths[layer + 1]),
                        transposed[layer],
                        here.corner(count, transposed[layer].columns()));
                if (layer > 0) FLOAT_LANES.gate(here.values(), values[layer].values(), count * here.rowStride());
            }
        }

        @Override
        public double inputDerivative(int point, int input) {
            return derivatives[0].values()[point * derivatives[0].rowStride() + input];
        }
    }
}
