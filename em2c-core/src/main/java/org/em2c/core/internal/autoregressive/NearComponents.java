package org.em2c.core.internal.autoregressive;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * Evaluates each component of a mixture only at the points where it can matter. In many dimensions a few coordinates
 * show that most components are far from a point, for a small part of the work.
 */
final class NearComponents {
    /** So many latent coordinates give the bound. */
    private static final int LEADING = 8;

    /** With fewer coordinates or components, the bound costs about what it saves. */
    private static final int FEWEST_COORDINATES = 24, FEWEST_COMPONENTS = 4;

    /** A term whose log is so far below another's is lost in the rounding of their sum. */
    private static final double NEGLIGIBLE = 40;

    private final AutoregressiveMixture mixture;
    private final double[][] x;
    private final List<double[][]> terms;

    /** The largest term so far at each point. */
    private final double[] peak;

    private NearComponents(AutoregressiveMixture mixture, double[][] x) {
        this.mixture = mixture;
        this.x = x;
        peak = VectorOps.filled(x[0].length, Double.NEGATIVE_INFINITY);
        terms = Stream.generate(() -> Stream.generate(peak::clone)
                        .limit(mixture.tail() > 0 ? 3 : 1)
                        .toArray(double[][]::new))
                .limit(mixture.size())
                .toList();
    }

    static boolean isWorthwhile(AutoregressiveMixture mixture) {
        return mixture.dimension() >= FEWEST_COORDINATES && mixture.size() >= FEWEST_COMPONENTS;
    }

    /** Returns each component's {@link AutoregressiveMixture#logTerms}, with −∞ for those that are negligible. */
    static List<double[][]> logTerms(AutoregressiveMixture mixture, double[][] x) {
        int count = x[0].length;
        double[][] bounds = new double[mixture.size()][];
        int[] likeliest = new int[count];
        for (int k = 0; k < bounds.length; k++) {
            bounds[k] = mixture.logTermBounds(k, mixture.components().get(k).leadingRadii(x, LEADING));
            for (int i = 0; i < count; i++) likeliest[i] = bounds[k][i] > bounds[likeliest[i]][i] ? k : likeliest[i];
        }
        NearComponents near = new NearComponents(mixture, x);
        int[][] first = Rows.byLabel(likeliest, bounds.length);
        for (int k = 0; k < bounds.length; k++) near.evaluate(k, first[k]);
        int[] rest = new int[count];
        for (int k = 0; k < bounds.length; k++) {
            int found = 0;
            for (int i = 0; i < count; i++) {
                if (likeliest[i] != k && !(bounds[k][i] < near.peak[i] - NEGLIGIBLE)) rest[found++] = i;
            }
            near.evaluate(k, Arrays.copyOf(rest, found));
        }
        return near.terms;
    }

    private void evaluate(int component, int[] points) {
        if (points.length == 0) return;
        double[][] parts = mixture.logTerms(component, Rows.select(x, points));
        for (int part = 0; part < parts.length; part++) {
            for (int i = 0; i < points.length; i++) {
                terms.get(component)[part][points[i]] = parts[part][i];
                peak[points[i]] = Math.max(peak[points[i]], parts[part][i]);
            }
        }
    }
}
