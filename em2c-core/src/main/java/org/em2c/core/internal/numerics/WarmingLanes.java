package org.em2c.core.internal.numerics;

import java.util.List;

/** The loops of {@link Lanes}, each in the version that its {@link Warming} gives. */
final class WarmingLanes implements Lanes {
    private static final int DRILL = 4 * PARTS;

    private final Lanes plain = new PlainLanes();

    /** The drills work on zeros and ones, and nothing reads what they write. */
    private final double[] in = new double[4 * (DRILL + 1)];

    private final double[] out = new double[4 * DRILL];
    private final double[][] rows = new double[2][DRILL + 1];

    /** The two routines share one loop. */
    private final Warming<Lanes> exp = warming(30_000_000, (lanes, rare) -> {
        lanes.exp(out, 0, length(rare));
        lanes.exponentiate(rows, 2, length(rare), out, out);
    });

    private final Warming<Lanes> logSigmoids =
            warming(10_000_000, (lanes, rare) -> lanes.logSigmoids(out, 0, length(rare), rows[0]));
    private final Warming<Lanes> dot =
            warming(200_000_000, (lanes, rare) -> out[0] = lanes.dot(in, 0, in, 0, 2 * length(rare)));
    private final Warming<Lanes> columnDots =
            warming(60_000_000, (lanes, rare) -> lanes.addColumnDots(1, in, in, rows[0]));
    private final Warming<Lanes> moments =
            warming(60_000_000, (lanes, rare) -> lanes.moments(in, in, 0, in, 1, length(rare), out));
    private final Warming<Lanes> gate =
            warming(60_000_000, (lanes, rare) -> lanes.gate(in, 0, in, 0, out, 0, length(rare)));
    private final Warming<Lanes> multiply = warming(100_000_000, (lanes, rare) -> drill(lanes, 2, rare ? 1 : 40));
    private final Warming<Lanes> multiplyRow = warming(50_000_000, (lanes, rare) -> drill(lanes, 1, rare ? 1 : 40));
    private final Warming<Lanes> sumRectified = warming(
            60_000_000, (lanes, rare) -> lanes.sumRectified(in, 0, Matrix.of(in, 0, 2, rare ? 1 : DRILL + 1), out));

    private Warming<Lanes> warming(long threshold, Warming.Drill<Lanes> drill) {
        return new Warming<>(Lanes.class, plain, threshold, drill);
    }

    private static int length(boolean whole) {
        return whole ? DRILL : DRILL + 1;
    }

    private void drill(Lanes lanes, int height, int width) {
        lanes.multiply(Matrix.of(in, 0, height, 2), Matrix.of(in, 0, 2, width), Matrix.of(out, 0, height, width));
    }

    void load() {
        List.of(exp, logSigmoids, dot, columnDots, moments, gate, multiply, multiplyRow, sumRectified)
                .forEach(Warming::load);
    }

    @Override
    public void exp(double[] values, int from, int count) {
        exp.use(count).exp(values, from, count);
    }

    @Override
    public void exponentiate(double[][] terms, int height, int count, double[] peak, double[] total) {
        exp.use((long) height * count).exponentiate(terms, height, count, peak, total);
    }

    @Override
    public double logSigmoids(double[] values, int from, int count, double[] scratch) {
        return logSigmoids.use(count).logSigmoids(values, from, count, scratch);
    }

    @Override
    public double dot(double[] a, int aFrom, double[] b, int bFrom, int count) {
        return dot.use(count).dot(a, aFrom, b, bFrom, count);
    }

    @Override
    public void addColumnDots(double factor, double[] a, double[] b, double[] into) {
        (into.length < PARTS ? plain : columnDots.use(a.length)).addColumnDots(factor, a, b, into);
    }

    @Override
    public void moments(double[] w, double[] x, double xCentre, double[] y, double yCentre, int count, double[] into) {
        moments.use(count).moments(w, x, xCentre, y, yCentre, count, into);
    }

    @Override
    public void multiply(Matrix a, Matrix b, Matrix c) {
        (a.rows() == 1 ? multiplyRow : multiply)
                .use((long) a.rows() * a.columns() * b.columns())
                .multiply(a, b, c);
    }

    @Override
    public void gate(
            double[] values, int valuesFrom, double[] gates, int gatesFrom, double[] into, int intoFrom, int count) {
        gate.use(count).gate(values, valuesFrom, gates, gatesFrom, into, intoFrom, count);
    }

    @Override
    public void sumRectified(double[] weights, int from, Matrix matrix, double[] into) {
        sumRectified.use((long) matrix.rows() * matrix.columns()).sumRectified(weights, from, matrix, into);
    }

    @Override
    public boolean usesVectorApi() {
        return true;
    }
}
