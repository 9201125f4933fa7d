package org.em2c.api;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * A mutable batch of points in one flat array, coordinate by coordinate: coordinate {@code j} of point {@code i} is
 * {@code values()[j * size() + i]}. A loop over one coordinate therefore runs across particles.
 */
public final class Points {
    private final int dimension;
    private final int size;
    private final double[] values;

    /** Makes {@code size} points at the origin. */
    public Points(int dimension, int size) {
        this(dimension, size, new double[Math.multiplyExact(dimension, size)]);
    }

    private Points(int dimension, int size, double[] values) {
        if (dimension < 1 || size < 0 || values.length != (long) dimension * size) {
            throw new IllegalArgumentException(
                    values.length + " values are not " + size + " points of dimension " + dimension);
        }
        this.dimension = dimension;
        this.size = size;
        this.values = values;
    }

    /** Views an array laid out as this class describes, without copying it. */
    public static Points wrap(int dimension, double[] values) {
        return new Points(dimension, values.length / Math.max(1, dimension), values);
    }

    /** Copies one or more points of equal length. */
    public static Points of(double[]... rows) {
        if (rows.length == 0) throw new IllegalArgumentException("there must be at least one point");
        Points points = new Points(rows[0].length, rows.length);
        for (int i = 0; i < rows.length; i++) points.setPoint(i, rows[i]);
        return points;
    }

    /** Copies one or more batches of equal dimension into one, in order. */
    public static Points concat(List<Points> parts) {
        int size = 0;
        for (Points part : parts) {
            if (part.dimension != parts.get(0).dimension)
                throw new IllegalArgumentException("the batches differ in dimension");
            size += part.size;
        }
        Points all = new Points(parts.get(0).dimension, size);
        for (int j = 0; j < all.dimension; j++) {
            int at = j * size;
            for (Points part : parts) {
                System.arraycopy(part.values, j * part.size, all.values, at, part.size);
                at += part.size;
            }
        }
        return all;
    }

    /** Returns the number of coordinates of each point. */
    public int dimension() {
        return dimension;
    }

    /** Returns the number of points. */
    public int size() {
        return size;
    }

    /** Returns the backing array itself. */
    public double[] values() {
        return values;
    }

    /**
     * Returns one coordinate of one point. For speed, an index out of range may go unnoticed, here and in {@link #set}.
     */
    public double get(int point, int coordinate) {
        return values[coordinate * size + point];
    }

    /** Sets one coordinate of one point. */
    public void set(int point, int coordinate, double value) {
        values[coordinate * size + point] = value;
    }

    /** Returns a copy of one point. */
    public double[] point(int index) {
        double[] point = new double[dimension];
        readPoint(index, point);
        return point;
    }

    /** Copies one point into the first entries of an array. */
    public void readPoint(int index, double[] into) {
        Objects.checkIndex(index, size);
        for (int j = 0; j < dimension; j++) into[j] = values[j * size + index];
    }

    /** Overwrites one point. */
    public void setPoint(int index, double[] point) {
        Objects.checkIndex(index, size);
        if (point.length != dimension) {
            throw new IllegalArgumentException("a point has " + point.length + " coordinates, not " + dimension);
        }
        for (int j = 0; j < dimension; j++) values[j * size + index] = point[j];
    }

    /** Returns a copy of one coordinate of all points. */
    public double[] coordinate(int index) {
        Objects.checkIndex(index, dimension);
        return Arrays.copyOfRange(values, index * size, (index + 1) * size);
    }

    /** Returns an independent copy. */
    public Points copy() {
        return new Points(dimension, size, values.clone());
    }

    /** Returns a copy of {@code count} consecutive points. */
    public Points slice(int from, int count) {
        Objects.checkFromIndexSize(from, count, size);
        Points part = new Points(dimension, count);
        for (int j = 0; j < dimension; j++) System.arraycopy(values, j * size + from, part.values, j * count, count);
        return part;
    }

    /** Returns a copy of the points at the given indices, which may repeat. */
    public Points select(int[] indices) {
        for (int index : indices) Objects.checkIndex(index, size);
        Points chosen = new Points(dimension, indices.length);
        for (int j = 0; j < dimension; j++) {
            for (int i = 0; i < indices.length; i++)
                chosen.values[j * indices.length + i] = values[j * size + indices[i]];
        }
        return chosen;
    }
}
