package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * A natural-gradient step in all the dense slopes of a component, by two matrix products. The linear residuals of the
 * coordinates are about uncorrelated, so in them the Fisher information of each conditional is a multiple of I.
 */
final class SlopeStep implements Mismatch.Step {
    private final AutoregressiveGaussian component;
    private final double[][] slopes;
    private final double[] intercepts;

    SlopeStep(Mismatch mismatch) {
        component = mismatch.component();
        List<ConditionalGaussian> laws = component.conditionals();
        int d = laws.size();
        double[][] u = mismatch.u(), clipped = component.clip(u);
        double[][] residuals = component.denseMeans(u);
        double[][] toResiduals = new double[d][], contributions = new double[d][];
        double[] information = new double[d], means = new double[d];
        List<ResidualMap.Effects> effects = new ArrayList<>();
        for (int p = 0; p < d; p++) {
            double[] residual = VectorOps.along(u[p], -1, residuals[p]);
            double sd = mismatch.sd(residual);
            residuals[p] = mismatch.standard(residual);
            toResiduals[p] = VectorOps.scaled(
                    VectorOps.concat(laws.get(p).slopes(), new double[] {-1}), 0, square(sd) > 0 ? -1 / sd : 0);
            means[p] = mismatch.mean(u[p]);
            effects.add(laws.get(p).shape().effects(mismatch.z()[p]));
            double[] scales = laws.get(p).scales(clipped, residual.length);
            double[] scores = VectorOps.quotient(effects.get(p).shift().score(), scales);
            information[p] = mismatch.mean(VectorOps.product(scores, scores));
            contributions[p] =
                    VectorOps.quotient(mismatch.contributions(p, effects.get(p).shift()), scales);
        }
        double[][] changes = RowProducts.dots(contributions, residuals);
        intercepts = new double[d];
        for (int p = 0; p < d; p++) {
            double[] gradient = Arrays.copyOf(changes[p], p);
            double signal = VectorOps.dot(gradient, gradient), intercept = VectorOps.sum(contributions[p]);
            double kept = ShrunkFit.keptShare(signal, p * VectorOps.dot(contributions[p], contributions[p]));
            double factor = kept
                    * mismatch.damping(p, effects.get(p), square(kept) * (signal + square(intercept)) / information[p])
                    / information[p];
            changes[p] = Double.isFinite(factor * signal) ? VectorOps.scaled(gradient, 0, factor) : new double[p];
            intercepts[p] = Double.isFinite(factor * signal) ? factor * intercept : 0;
        }
        for (int p = 0; p < d; p++) toResiduals[p] = Arrays.copyOf(toResiduals[p], d);
        slopes = RowProducts.times(changes, toResiduals);
        for (int p = 0; p < d; p++) {
            intercepts[p] -= VectorOps.dot(slopes[p], means);
            slopes[p] = Arrays.copyOf(slopes[p], p);
        }
    }

    @Override
    public AutoregressiveGaussian at(double share) {
        List<ConditionalGaussian> laws = new ArrayList<>();
        for (ConditionalGaussian law : component.conditionals()) {
            int p = laws.size();
            laws.add(Parameter.INTERCEPT.changed(
                    law.withMean(VectorOps.along(law.slopes(), share, slopes[p]), law.shift(), law.pull()),
                    share * intercepts[p]));
        }
        return new AutoregressiveGaussian(component.frame(), laws);
    }
}
