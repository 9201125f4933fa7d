package org.em2c.core.internal.autoregressive;

import org.em2c.core.internal.numerics.VectorOps;

/** The log of a product for each point. Several factors share one logarithm. */
final class LogProduct {
    /** The product of so many scales or slopes cannot overflow. */
    private static final int FACTORS = 12;

    private final double[] logs;
    private double[] product = {};
    private int factors;

    LogProduct(int size, double first) {
        logs = VectorOps.filled(size, first);
    }

    /** Takes in the derivative of a coordinate by its latent one, where that varies. */
    void multiply(ConditionalGaussian law, double[] scales, double[] z, double[] residuals) {
        if (!law.hasConstantScale()) multiply(scales);
        if (!law.shape().isIdentity()) multiply(law.shape().slopes(z, residuals));
    }

    private void multiply(double[] row) {
        product = factors == 0 ? row : VectorOps.product(product, row);
        if (++factors == FACTORS) logs();
    }

    double[] logs() {
        if (factors > 0) VectorOps.add(logs, 1, VectorOps.logarithms(product));
        factors = 0;
        return logs;
    }
}
