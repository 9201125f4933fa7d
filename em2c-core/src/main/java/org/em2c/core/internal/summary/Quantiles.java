package org.em2c.core.internal.summary;

/** Quantiles of weighted values, by quickselect: the least value at or below which a share of the weight lies. */
public final class Quantiles {
    private final double[] values;
    private final double[] weights;
    private int size;
    private double total;

    /** Copies the values that have weight and are not NaN. */
    public Quantiles(double[] values, double[] weights) {
        this.values = new double[values.length];
        this.weights = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            if (weights[i] > 0 && !Double.isNaN(values[i])) {
                this.values[size] = values[i];
                this.weights[size++] = weights[i];
                total += weights[i];
            }
        }
    }

    /** Returns the quantile at a level between 0 and 1, or NaN if there are no values. */
    public double at(double level) {
        double wanted = level * total;
        int from = 0;
        int to = size;
        // The pivot's place follows Weyl's sequence, which no order of the values makes slow.
        for (double place = 0.5; from < to; place = (place + 0.6180339887498949) % 1) {
            double pivot = values[from + (int) (place * (to - from))];
            int less = from;
            int more = to;
            double below = 0;
            double equal = 0;
            for (int i = from; i < more; ) {
                if (values[i] < pivot) {
                    below += weights[i];
                    swap(i++, less++);
                } else if (values[i] > pivot) {
                    swap(i, --more);
                } else {
                    equal += weights[i++];
                }
            }
            if (wanted <= below && less > from) {
                to = less;
            } else if (wanted <= below + equal || more == to) {
                return pivot;
            } else {
                wanted -= below + equal;
                from = more;
            }
        }
        return Double.NaN;
    }

    private void swap(int a, int b) {
        double value = values[a];
        values[a] = values[b];
        values[b] = value;
        double weight = weights[a];
        weights[a] = weights[b];
        weights[b] = weight;
    }
}
