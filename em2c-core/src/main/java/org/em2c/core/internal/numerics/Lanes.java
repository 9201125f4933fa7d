package org.em2c.core.internal.numerics;

/**
 * The few loops that the JIT cannot vectorise by itself. There is a plain and a Vector API version of each, and the two
 * give the same bits. A sum keeps {@link #PARTS} running totals, whatever the vector width, and adds them in order.
 */
public interface Lanes {
    int PARTS = 8;

    /**
     * The Vector API version if its module is there and {@code -Dem2c.vector=false} is not given, else the plain one.
     */
    Lanes LANES = Warming.choose(Lanes.class, new PlainLanes(), WarmingLanes::new);

    /** Loads the classes of the Vector API version, if it can run, so that they go into a class-data archive. */
    static void load() {
        new WarmingLanes().load();
        new WarmingFloatLanes().load();
    }

    /** Replaces {@code count} values by their exponentials, as {@link Elementary#exp} gives them. */
    void exp(double[] values, int from, int count);

    /**
     * Takes {@code count} columns of so many rows of logarithms. Writes the largest of each column, replaces its
     * entries by their exponentials relative to that, and writes their sum. Further columns may be overwritten.
     */
    void exponentiate(double[][] terms, int rows, int count, double[] peak, double[] total);

    /**
     * Returns the sum of log σ(x) over at most 1,000 values, and replaces each by its derivative σ(−x). The scratch has
     * room for as many.
     */
    double logSigmoids(double[] values, int from, int count, double[] scratch);

    /**
     * Adds to each entry the dot product, in order, of that column of {@code factor} × a and of b. Both are held row by
     * row, with a column for each entry.
     */
    void addColumnDots(double factor, double[] a, double[] b, double[] into);

    /** Returns the sum of {@code count} products. */
    double dot(double[] a, int aFrom, double[] b, int bFrom, int count);

    /** With a = x − xCentre and b = y − yCentre, writes the sums of w, wa, wb, wa², wab and wb², in that order. */
    void moments(double[] w, double[] x, double xCentre, double[] y, double yCentre, int count, double[] into);

    /** Overwrites c with the product ab, each entry summed in order. The rows of b and c must be contiguous. */
    void multiply(Matrix a, Matrix b, Matrix c);

    /** Writes each of {@code count} values where its gate is positive, and zero elsewhere. */
    void gate(double[] values, int valuesFrom, double[] gates, int gatesFrom, double[] into, int intoFrom, int count);

    /** Writes the sum, in order, of each row's positive part times its weight. The rows must be contiguous. */
    void sumRectified(double[] weights, int from, Matrix rows, double[] into);

    /** Returns whether the Vector API is used where it pays. */
    boolean usesVectorApi();
}
