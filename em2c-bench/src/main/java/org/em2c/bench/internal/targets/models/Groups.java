package org.em2c.bench.internal.targets.models;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.List;
import org.em2c.bench.internal.csv.DataFrame;
import org.jspecify.annotations.Nullable;

/**
 * What a hierarchical normal model needs of its data. A case has the variance σ²/weight. Where standard errors are
 * known, σ is 1 and a weight is their inverse square. Otherwise every weight is 1.
 *
 * @param means the weighted mean response of each group
 * @param weights the total weight of each group
 * @param within the weighted sum of squares about the groups' means
 * @param logWeights the sum of the logarithms of the cases' weights
 */
record Groups(
        List<String> labels,
        double[] means,
        double[] weights,
        double within,
        int cases,
        double logWeights,
        boolean errorsKnown) {
    static Groups of(DataFrame.Factor groups, double[] y, double @Nullable [] standardErrors) {
        int[] group = groups.codes();
        double[] weight = new double[y.length];
        Arrays.setAll(weight, i -> standardErrors == null ? 1 : 1 / square(standardErrors[i]));
        double[] means = new double[groups.levels().size()];
        double[] totals = new double[means.length];
        double within = 0;
        double logWeights = 0;
        // West's update, which leaves exactly 0 within a group of equal values.
        for (int i = 0; i < y.length; i++) {
            int j = group[i];
            double gap = y[i] - means[j];
            double share = weight[i] / (totals[j] + weight[i]);
            within += totals[j] * share * gap * gap;
            means[j] += share * gap;
            totals[j] += weight[i];
            logWeights += log(weight[i]);
        }
        return new Groups(groups.levels(), means, totals, within, y.length, logWeights, standardErrors != null);
    }

    int count() {
        return means.length;
    }

    /** Returns the terms of the log likelihood that do not involve the groups' true means. */
    double logLikelihoodWithin(double logSigma) {
        return (logWeights - within * exp(-2 * logSigma)) / 2 - cases * (logSigma + LOG_2PI / 2);
    }
}
