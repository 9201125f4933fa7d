package org.em2c.bench.internal.metrics;

import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;

/** Draws of GM4 that are wrong in one way each, made here from its formula. */
enum Spoilt {
    EXACT,
    CENTRES,
    HALF_AS_WIDE,
    WIDER,
    UNCORRELATED,
    WRONG_MASSES,
    REPEATED,
    /** The second block is in the mode that the first is in. */
    TIED,
    /** The last block's mode follows from the first's, in a way that leaves the coordinates almost uncorrelated. */
    TIED_CROSSWISE;

    private static final double[][] MEANS = {{-10, 10}, {10, -10}, {15, 15}, {-15, -15}};

    Points draw(int dimension, int size, RandomStream random) {
        Points points = new Points(dimension, size);
        double width = this == CENTRES ? 0 : this == HALF_AS_WIDE ? 0.5 : this == WIDER ? 1.2 : 1;
        double correlation = this == UNCORRELATED ? 0 : 4 / Math.sqrt(30);
        for (int i = 0; i < size; i++) {
            int first = mode(random);
            for (int j = 0; j < dimension; j += 2) {
                int mode = j == 0 || (this == TIED && j == 2) ? first : mode(random);
                if (this == TIED_CROSSWISE && j == dimension - 2) mode = new int[] {2, 3, 0, 1}[first];
                double a = random.normal();
                double b = correlation * a + Math.sqrt(1 - correlation * correlation) * random.normal();
                points.set(i, j, MEANS[mode][0] + width * Math.sqrt(3) * a);
                points.set(i, j + 1, MEANS[mode][1] + width * Math.sqrt(10) * b);
            }
        }
        return this == REPEATED
                ? points.select(IntStream.range(0, size).map(i -> i / 10).toArray())
                : points;
    }

    private int mode(RandomStream random) {
        return this == WRONG_MASSES ? new int[] {0, 0, 0, 1, 1, 2, 2, 2, 3, 3}[random.index(10)] : random.index(4);
    }
}
