package org.em2c.core.internal.sparse;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * An order of the coordinates in which each depends on few of those before it.
 *
 * @param order the coordinate at each place
 * @param parents for each place, the earlier places that it depends on
 * @param complete whether nearly all dependence is in the graph, so that little was left out to keep it sparse
 */
public record DependenceGraph(int[] order, int[][] parents, boolean complete) {
    /** Returns the graph of independent coordinates. */
    public static DependenceGraph empty(int dimension) {
        return new DependenceGraph(IntStream.range(0, dimension).toArray(), new int[dimension][0], false);
    }

    /** Returns whether it is complete, and has at most two thirds of the edges of a dense graph. */
    public boolean isSparse() {
        return complete && 3 * edges() <= order.length * (order.length - 1L);
    }

    public long edges() {
        return Arrays.stream(parents).mapToLong(row -> row.length).sum();
    }

    /** Returns how many of the first places each depend on all before them, and so may come in any order. */
    public int roots() {
        int count = 1;
        while (count < order.length && parents[count].length == count) count++;
        return count;
    }

    /** Returns the graph in which one of the {@link #roots} has changed places with the first. */
    public DependenceGraph withFirst(int root) {
        int[] swapped = order.clone();
        swapped[0] = order[root];
        swapped[root] = order[0];
        int roots = roots();
        int[][] renamed = new int[order.length][];
        Arrays.setAll(
                renamed,
                p -> p < roots
                        ? parents[p]
                        : Arrays.stream(parents[p])
                                .map(q -> q == 0 ? root : q == root ? 0 : q)
                                .toArray());
        return new DependenceGraph(swapped, renamed, complete);
    }
}
