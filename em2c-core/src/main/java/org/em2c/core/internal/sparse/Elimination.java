package org.em2c.core.internal.sparse;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The Gaussian of a sparse precision matrix as a chain of conditionals. It is an incomplete Cholesky factorisation in
 * the order of minimum degree, read backwards: the hubs that are eliminated last, such as hyperparameters, come first.
 *
 * @param graph the order, and each coordinate's parents
 * @param slopes for each place, the slope of its mean on each parent
 * @param precisions for each place, the precision given its parents, which is positive
 */
public record Elimination(DependenceGraph graph, double[][] slopes, double[] precisions) {
    /** The most parents of a coordinate. More follow a lattice better, and make every density slower. */
    private static final int MOST_PARENTS = 12;

    /** A pivot below this share of its diagonal entry shows that the matrix is not definite. */
    private static final double LEAST_PIVOT = 1e-10;

    public static Elimination of(SparseHessian hessian) {
        int d = hessian.diagonal().length;
        double[] pivots = hessian.diagonal().clone();
        List<Map<Integer, Double>> rows = hessian.neighbours().stream()
                .<Map<Integer, Double>>map(TreeMap::new)
                .toList();
        TreeSet<Integer> queue =
                new TreeSet<>(Comparator.<Integer>comparingInt(j -> rows.get(j).size())
                        .thenComparingInt(j -> hessian.neighbours().get(j).size())
                        .thenComparing(Comparator.reverseOrder()));
        for (int j = 0; j < d; j++) queue.add(j);
        int[] order = new int[d], places = new int[d];
        int[][] parents = new int[d][];
        double[][] slopes = new double[d][];
        double[] precisions = new double[d];
        for (int p = d - 1; p >= 0; p--) {
            int own = queue.first();
            queue.remove(own);
            order[p] = own;
            places[own] = p;
            Map<Integer, Double> row = rows.get(own);
            List<Map.Entry<Integer, Double>> kept = strongest(row, hessian.diagonal());
            double original = Math.abs(hessian.diagonal()[own]);
            boolean definite = pivots[own] > LEAST_PIVOT * original;
            double precision = definite ? pivots[own] : original > 0 ? original : 1;
            precisions[p] = precision;
            parents[p] = kept.stream().mapToInt(Map.Entry::getKey).toArray();
            slopes[p] = kept.stream()
                    .mapToDouble(entry -> definite ? -entry.getValue() / precision : 0)
                    .toArray();
            // A coordinate leaves the queue while its degree changes.
            row.keySet().forEach(queue::remove);
            row.keySet().forEach(other -> rows.get(other).remove(own));
            for (int a = 0; a < parents[p].length; a++) {
                pivots[parents[p][a]] -= precision * slopes[p][a] * slopes[p][a];
                for (int b = 0; b < parents[p].length; b++) {
                    if (a != b)
                        rows.get(parents[p][a])
                                .merge(parents[p][b], -precision * (slopes[p][a] * slopes[p][b]), Double::sum);
                }
            }
            queue.addAll(row.keySet());
        }
        for (int[] row : parents) Arrays.setAll(row, a -> places[row[a]]);
        return new Elimination(new DependenceGraph(order, parents, hessian.complete()), slopes, precisions);
    }

    private static List<Map.Entry<Integer, Double>> strongest(Map<Integer, Double> row, double[] diagonal) {
        return row.entrySet().stream()
                .sorted(Comparator.comparingDouble(
                        entry -> -entry.getValue() * entry.getValue() / Math.abs(diagonal[entry.getKey()])))
                .limit(MOST_PARENTS)
                .toList();
    }
}
