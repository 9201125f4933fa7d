package org.em2c.core.internal.numerics;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import java.util.List;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.jspecify.annotations.Nullable;

/** A product of Gaussian mixtures over consecutive blocks of coordinates, all of one size, on batches of points. */
public final class MixtureProduct {
    /** So many blocks' totals can be multiplied without overflow, and share one logarithm. */
    private static final int BLOCKS_PER_LOG = 32;

    private static final int TILE = 256;

    private final List<Mixture> blocks;
    private final int blockSize;
    private final int components;
    private final Spares<Room> spares = new Spares<>();

    public MixtureProduct(List<Mixture> blocks) {
        this.blocks = List.copyOf(blocks);
        blockSize = blocks.get(0).dimension();
        int most = 0;
        for (Mixture block : blocks) most = Math.max(most, block.components().size());
        components = most;
    }

    public List<Mixture> blocks() {
        return blocks;
    }

    public int blockSize() {
        return blockSize;
    }

    public int dimension() {
        return blockSize * blocks.size();
    }

    /** Writes the log density, its gradient, or both. */
    public void evaluate(Points points, double @Nullable [] logDensity, @Nullable Points gradient) {
        int tile = Math.min(TILE, points.size());
        Room room = room(tile);
        double[][] x = room.x;
        double[][] slope = room.slope;
        Mixture.Terms terms = room.terms;
        double[] sum = room.sum;
        double[] product = room.product;
        for (int from = 0; from < points.size(); from += tile) {
            int count = Math.min(tile, points.size() - from);
            Arrays.fill(sum, 0, count, 0);
            Arrays.fill(product, 0, count, 1);
            for (int b = 0; b < blocks.size(); b++) {
                evaluate(points, b, from, count, x, terms);
                if (logDensity != null)
                    accumulate(
                            terms,
                            count,
                            b == blocks.size() - 1 || b % BLOCKS_PER_LOG == BLOCKS_PER_LOG - 1,
                            sum,
                            product);
                if (gradient != null) {
                    differentiate(blocks.get(b), x, count, terms, slope);
                    for (int j = 0; j < blockSize; j++) {
                        System.arraycopy(
                                slope[j], 0, gradient.values(), (b * blockSize + j) * points.size() + from, count);
                    }
                }
            }
            if (logDensity != null) System.arraycopy(sum, 0, logDensity, from, count);
        }
        spares.giveBack(room);
    }

    /** Writes the log density of block b of point i at (i, b). */
    public void blockLogDensities(Points points, Points into) {
        forEachTile(points, (b, from, count, terms) -> {
            for (int i = 0; i < count; i++) into.set(from + i, b, terms.peak()[i] + log(terms.total()[i]));
        });
    }

    /** Returns, for each component of each block in turn, the share of the points that it explains best. */
    public double[] shares(Points points) {
        double[] shares = new double[blocks.size() * components];
        forEachTile(points, (b, from, count, terms) -> {
            for (int i = 0; i < count; i++) {
                int best = 0;
                for (int k = 1; k < blocks.get(b).components().size(); k++)
                    best = terms.terms()[k][i] > terms.terms()[best][i] ? k : best;
                shares[b * components + best]++;
            }
        });
        Arrays.setAll(shares, k -> shares[k] / points.size());
        return shares;
    }

    public void draw(RandomStream random, Points into) {
        double[] part = new double[blockSize];
        for (int b = 0; b < blocks.size(); b++) {
            for (int i = 0; i < into.size(); i++) {
                blocks.get(b).draw(random, part);
                for (int j = 0; j < blockSize; j++) into.set(i, b * blockSize + j, part[j]);
            }
        }
    }

    private record Room(double[][] x, double[][] slope, Mixture.Terms terms, double[] sum, double[] product) {}

    /** Makes room for whole vectors, so that no points are left to take one at a time. */
    private Room room(int points) {
        int tile = points < Lanes.PARTS ? points : FloatLanes.padded(points, Lanes.PARTS);
        return spares.borrow(
                room -> room.sum.length >= tile,
                () -> new Room(
                        new double[blockSize][tile],
                        new double[blockSize][tile],
                        new Mixture.Terms(components, tile),
                        new double[tile],
                        new double[tile]));
    }

    private interface TileReader {
        void read(int block, int from, int count, Mixture.Terms terms);
    }

    private void forEachTile(Points points, TileReader reader) {
        int tile = Math.min(TILE, points.size());
        Room room = room(tile);
        for (int from = 0; from < points.size(); from += tile) {
            int count = Math.min(tile, points.size() - from);
            for (int b = 0; b < blocks.size(); b++) {
                evaluate(points, b, from, count, room.x, room.terms);
                reader.read(b, from, count, room.terms);
            }
        }
        spares.giveBack(room);
    }

    private void evaluate(Points points, int block, int from, int count, double[][] x, Mixture.Terms terms) {
        for (int j = 0; j < blockSize; j++)
            System.arraycopy(points.values(), (block * blockSize + j) * points.size() + from, x[j], 0, count);
        blocks.get(block).evaluate(x, count, terms);
    }

    private static void accumulate(Mixture.Terms terms, int count, boolean takeLog, double[] sum, double[] product) {
        PlainLanes.add(sum, 1, terms.peak(), count);
        Mixture.Terms.multiply(product, terms.total(), count);
        for (int i = 0; takeLog && i < count; i++) {
            sum[i] += log(product[i]);
            product[i] = 1;
        }
    }

    private static void differentiate(Mixture block, double[][] x, int count, Mixture.Terms terms, double[][] into) {
        for (double[] row : into) Arrays.fill(row, 0, count, 0);
        terms.normalise(block.components().size(), count);
        for (int k = 0; k < block.components().size(); k++)
            block.components().get(k).addGradient(x, count, terms.terms()[k], into, terms.scratch());
    }
}
