package org.em2c.bench.internal.metrics;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Points;

/**
 * Splits the draws and the reference into two folds for cross-fitting. A view that is learned on one fold is read on
 * the other, so it finds no difference that is only the noise it was fitted to.
 *
 * <p>A point's fold is a hash of its ranks among both samples. It thus depends neither on the order of the rows nor on
 * the units, and copies of a point share a fold.
 */
final class Folds {
    static final int COUNT = 2;

    /** Enough to tell points apart where a coordinate takes few values. */
    private static final int HASHED_COORDINATES = 4;

    /** Standardised values are cut off here, so that their squares are finite. */
    private static final double FARTHEST = 1e100;

    /** The standardised points of one fold, each sample coordinate by coordinate. */
    record Fold(double[][] draws, double[][] reference) {}

    /** The values of one view at the points of one fold. */
    record Values(double[] draws, double[] reference) {
        /** Returns the Kolmogorov–Smirnov distance over this fold and the other together. */
        double distanceWith(Values other) {
            return KolmogorovSmirnov.distance(joined(draws, other.draws), joined(reference, other.reference));
        }
    }

    private final TwoSamples samples;
    private final int[][] drawRows = new int[COUNT][];
    private final int[][] referenceRows = new int[COUNT][];

    Folds(TwoSamples samples) {
        this.samples = samples;
        int size = samples.draws().size();
        long[] hashes = new long[size + samples.reference().size()];
        for (TwoSamples.Coordinate coordinate : coordinates()
                .subList(0, Math.min(HASHED_COORDINATES, coordinates().size()))) {
            double[] values = joined(
                    samples.draws().coordinate(coordinate.index()),
                    samples.reference().coordinate(coordinate.index()));
            double[] sorted = BucketSort.sorted(values);
            for (int i = 0; i < values.length; i++) hashes[i] = mixed(hashes[i] + Chains.countBelow(sorted, values[i]));
        }
        for (int fold = 0; fold < COUNT; fold++) {
            int own = fold;
            drawRows[fold] = IntStream.range(0, size)
                    .filter(i -> hashes[i] >>> (Long.SIZE - 1) == own)
                    .toArray();
            referenceRows[fold] = IntStream.range(0, hashes.length - size)
                    .filter(i -> hashes[size + i] >>> (Long.SIZE - 1) == own)
                    .toArray();
        }
    }

    List<TwoSamples.Coordinate> coordinates() {
        return samples.coordinates();
    }

    /** Returns some coordinates of fold 0 or 1. */
    Fold get(int fold, List<TwoSamples.Coordinate> some) {
        return new Fold(
                standardised(samples.draws(), drawRows[fold], some),
                standardised(samples.reference(), referenceRows[fold], some));
    }

    private static double[][] standardised(Points points, int[] rows, List<TwoSamples.Coordinate> some) {
        double[][] values = new double[some.size()][rows.length];
        for (int j = 0; j < values.length; j++) {
            TwoSamples.Coordinate coordinate = some.get(j);
            for (int i = 0; i < rows.length; i++) {
                double offset = points.get(rows[i], coordinate.index()) - coordinate.centre();
                values[j][i] = clamp(offset / coordinate.scale(), -FARTHEST, FARTHEST);
            }
        }
        return values;
    }

    private static double[] joined(double[] first, double[] second) {
        double[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }

    /** The output function of SplitMix64, by Steele, Lea and Flood. */
    private static long mixed(long value) {
        long bits = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
        bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
        return bits ^ (bits >>> 31);
    }
}
