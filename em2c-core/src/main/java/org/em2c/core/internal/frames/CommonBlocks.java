package org.em2c.core.internal.frames;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.numerics.LinearAlgebra;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * An orthonormal basis in which some symmetric matrices are all block diagonal. The eigenvectors of a random sum of
 * them are one (Murota, Kanno, Kojima and Kojima, 2010).
 *
 * @param basis the vectors
 * @param blocks the vectors of each block, by index
 * @param unseen the vectors that all the matrices take to zero, each of which is a block
 */
record CommonBlocks(double[][] basis, List<int[]> blocks, double[][] unseen) {
    /** A smaller entry of a matrix of norm 1 counts as zero. It is far above the error of finite differences. */
    private static final double LEAST_ENTRY = 1e-3;

    /** Eigenvalues of two blocks that are close by chance mix their vectors, so several sums are tried. */
    private static final int TRIALS = 3;

    /** Returns the finest blocks that were found, given matrices of norm 1. */
    static CommonBlocks of(List<double[][]> matrices, int order, RandomStream random) {
        return IntStream.range(0, TRIALS)
                .mapToObj(trial -> {
                    double[] sum = new double[order * order];
                    for (double[][] matrix : matrices) VectorOps.add(sum, random.normal(), Curvature.flat(matrix));
                    return in(LinearAlgebra.symmetricEigen(sum, order).vectors(), matrices);
                })
                .max(Comparator.comparingInt(found -> found.blocks.size()))
                .orElseThrow();
    }

    private static CommonBlocks in(double[][] basis, List<double[][]> matrices) {
        int[] labels = IntStream.range(0, basis.length).toArray();
        boolean[] seen = new boolean[basis.length];
        for (double[][] matrix : matrices) {
            double[][] entries = RowProducts.dots(RowProducts.times(basis, matrix), basis);
            for (int a = 0; a < basis.length; a++) {
                for (int b = 0; b <= a; b++) {
                    if (Math.abs(entries[a][b]) < LEAST_ENTRY) continue;
                    seen[a] = seen[b] = true;
                    int joined = labels[a], kept = labels[b];
                    Arrays.setAll(labels, j -> labels[j] == joined ? kept : labels[j]);
                }
            }
        }
        return new CommonBlocks(
                basis,
                Arrays.stream(Rows.byLabel(labels, basis.length))
                        .filter(block -> block.length > 0)
                        .toList(),
                IntStream.range(0, basis.length)
                        .filter(j -> !seen[j])
                        .mapToObj(j -> basis[j])
                        .toArray(double[][]::new));
    }
}
