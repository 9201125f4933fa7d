package org.em2c.families.flow;

import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;

/**
 * A monotone rational-quadratic spline on [−5, 5], which is the identity outside. Its parameters are the exponentials
 * of a network's outputs: relative widths, relative heights, and the slopes at the inner knots. An instance holds the
 * bin that it last looked at, and serves one thread.
 */
final class Spline {
    static final double BOUND = 5;
    static final int MOST_BINS = 256;

    /** So many numbers {@linkplain #keep keep} the place of a point. */
    static final int PLACE = 8;
    /** No bin is narrower or lower than this share of the interval, and no knot is flatter. */
    private static final double LEAST = 1e-3;

    private static final double LEAST_SIZE = 2 * BOUND * LEAST;
    private static final double LARGEST_OUTPUT = 20;

    private final int bins;
    /** The length that the parameters share out. */
    private final double span;

    /** Where each knot would be if the bins before it had their least size. */
    private final double[] leastKnots;

    private final Knots across;
    private final Knots up;
    /** The bin, or −1 outside the interval, and how far along it the point lies. */
    private int bin;

    private double along;
    private double leftSlope;
    private double rightSlope;
    private double meanSlope;
    private double derivative;

    Spline(int bins) {
        this.bins = bins;
        span = 2 * BOUND - bins * LEAST_SIZE;
        leastKnots = new double[bins];
        for (int k = 0; k < bins; k++) leastKnots[k] = k * LEAST_SIZE - BOUND;
        across = new Knots();
        up = new Knots();
    }

    static int parameters(int bins) {
        return 3 * bins - 1;
    }

    /** Turns a network's outputs into parameters. Outputs of zero give the identity. */
    static void activate(double[] outputs, int count) {
        for (int i = 0; i < count; i++) outputs[i] = Math.max(-LARGEST_OUTPUT, Math.min(LARGEST_OUTPUT, outputs[i]));
        LANES.exp(outputs, 0, count);
    }

    /** Returns the image of x under the spline whose parameters start at an index. */
    double forward(double[] parameters, int at, double x) {
        derivative = 1;
        bin = -1;
        if (!(Math.abs(x) < BOUND)) return x;
        double t = locate(parameters, at, across, x);
        double u = 1 - t;
        double risen = t * (meanSlope * t + leftSlope * u);
        double reciprocal = 1 / (risen + u * (meanSlope * u + rightSlope * t));
        derivative = square(meanSlope * reciprocal) * (rightSlope * t * t + 2 * meanSlope * t * u + leftSlope * u * u);
        return up.within(risen * reciprocal);
    }

    /** Returns the derivative at the point of the last {@link #forward}. */
    double derivative() {
        return derivative;
    }

    /** Solves the bin's quadratic in t/(1 − t), by whichever form of the root adds terms of one sign. */
    double inverse(double[] parameters, int at, double y) {
        if (!(Math.abs(y) < BOUND)) return y;
        double share = locate(parameters, at, up, y);
        double a = 2 * (1 - share) * meanSlope;
        double b = (1 - share) * leftSlope - share * rightSlope;
        double c = 2 * share * meanSlope;
        double sum = Math.abs(b) + Math.sqrt(b * b + a * c);
        return across.within(b >= 0 ? c / (c + sum) : sum / (sum + a));
    }

    /** Writes the place of the last {@link #forward}, which {@link #backward} then need not find again. */
    void keep(double[] into, int at) {
        into[at] = bin;
        into[at + 1] = along;
        across.keep(into, at + 2);
        up.keep(into, at + 5);
    }

    void recall(double[] kept, int at) {
        bin = (int) kept[at];
        along = kept[at + 1];
        across.recall(kept, at + 2);
        up.recall(kept, at + 5);
    }

    /**
     * Differentiates pull × y + log y′, where y is the image of the x whose place is held. Writes the derivatives by
     * the network's outputs, at the parameters' own indices, and returns the derivative by x.
     */
    double backward(double[] parameters, int at, double pull, double[] into) {
        if (bin < 0) {
            Arrays.fill(into, at, at + parameters(bins), 0);
            return pull;
        }
        readSlopes(parameters, at);
        // With y = y₀ + height × N/D and y′ = s²M/D², byN is the derivative by N, and so on.
        double t = along;
        double u = 1 - t;
        double s = meanSlope;
        double n = t * (s * t + leftSlope * u);
        double overD = 1 / (n + u * (s * u + rightSlope * t));
        double byN = pull * up.size() * overD;
        double byD = -(byN * n + 2) * overD;
        double byM = 1 / (rightSlope * t * t + 2 * s * t * u + leftSlope * u * u);
        double byS = byN * t * t + byD * (t * t + u * u) + 2 * byM * t * u + 2 / s;
        double byT = byN * (2 * s * t + leftSlope * (u - t))
                + byD * (leftSlope + rightSlope - 2 * s) * (u - t)
                + 2 * byM * (rightSlope * t + s * (u - t) - leftSlope * u);
        double overWidth = 1 / across.size();
        double byLeft = -byT * overWidth, byWidth = -(byT * t + byS * s) * overWidth;
        double byHeight = pull * n * overD + byS * overWidth;
        // Through the softmaxes, a knot depends on the bins before it, and on the total of all.
        double meanAcross = across.mean(byLeft, byWidth), meanUp = up.mean(pull, byHeight);
        for (int k = 0; k < bins; k++) {
            double before = (k - bin) >>> 31;
            into[at + k] = across.unit * parameters[at + k] * (before * byLeft - meanAcross);
            into[at + bins + k] = up.unit * parameters[at + bins + k] * (before * pull - meanUp);
            into[at + 2 * bins + Math.max(0, k - 1)] = 0;
        }
        into[at + bin] += across.unit * parameters[at + bin] * byWidth;
        into[at + bins + bin] += up.unit * parameters[at + bins + bin] * byHeight;
        int right = at + 2 * bins + bin;
        if (bin > 0) into[right - 1] = (leftSlope - LEAST) * u * ((byN + byD) * t + byM * u);
        if (bin < bins - 1) into[right] = (rightSlope - LEAST) * t * (byD * u + byM * t);
        return byT * overWidth;
    }

    /** Finds the bin of a value on one axis, and returns how far along the bin it lies. */
    private double locate(double[] parameters, int at, Knots axis, double value) {
        double widths = 0, heights = 0;
        for (int k = 0; k < bins; k++) {
            across.sums[k] = widths;
            up.sums[k] = heights;
            widths += parameters[at + k];
            heights += parameters[at + bins + k];
        }
        across.unit = span / widths;
        up.unit = span / heights;
        int found = 0;
        // The sign bit counts the knots passed, where a branch would be mispredicted.
        for (int k = 1; k < bins; k++) found += (int) (~Double.doubleToRawLongBits(value - axis.knot(k)) >>> 63);
        bin = found;
        across.enter();
        up.enter();
        readSlopes(parameters, at);
        along = (value - axis.start) / axis.size();
        return along;
    }

    private void readSlopes(double[] parameters, int at) {
        int right = at + 2 * bins + bin;
        leftSlope = bin == 0 ? 1 : LEAST + (1 - LEAST) * parameters[right - 1];
        rightSlope = bin == bins - 1 ? 1 : LEAST + (1 - LEAST) * parameters[right];
        meanSlope = up.size() / across.size();
    }

    /** The knots on one axis: a softmax shares the span out among the bins. */
    private final class Knots {
        /** The sum of the parameters before each knot, and the length that 1 stands for. */
        private final double[] sums = new double[bins];

        private double unit;

        /** The ends of the bin. */
        private double start, end;

        double knot(int k) {
            return Math.fma(unit, sums[k], leastKnots[k]);
        }

        void enter() {
            start = knot(bin);
            end = bin == bins - 1 ? BOUND : knot(bin + 1);
        }

        double size() {
            return end - start;
        }

        double within(double share) {
            return Math.min(start + share * size(), end);
        }

        /** Returns the mean, under the softmax, of the derivatives by the bins' sizes. */
        double mean(double byStart, double bySize) {
            return (byStart * (start - leastKnots[bin]) + bySize * (size() - LEAST_SIZE)) / span;
        }

        void keep(double[] into, int at) {
            into[at] = unit;
            into[at + 1] = start;
            into[at + 2] = end;
        }

        void recall(double[] kept, int at) {
            unit = kept[at];
            start = kept[at + 1];
            end = kept[at + 2];
        }
    }
}
