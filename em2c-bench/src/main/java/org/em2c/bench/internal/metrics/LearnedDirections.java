package org.em2c.bench.internal.metrics;

import static java.util.stream.Collectors.joining;
import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.em2c.api.Metric;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.LinearAlgebra;

/**
 * Views that follow the target's own axes, however it is rotated. After whitening both samples together they are
 * Fisher's discriminant, the two directions in which the draws are narrowest and widest beside the reference, and the
 * distance from the centre.
 */
final class LearnedDirections {
    /** More coordinates are taken in consecutive groups. A larger group needs more draws and costs its square. */
    private static final int LARGEST_GROUP = 128;

    /** Points of each sample that a fit uses. More find weaker directions, at a cost in proportion. */
    private static final int MOST_FITTED = 5000;

    /** Keeps rounding from counting as a direction, and hides directions under 1e-4 of the coordinates' spread. */
    private static final double RIDGE = 1e-8;

    /** Points whose mean square exceeds this are weighted down, so that heavy tails do not choose the directions. */
    private static final double OUTLYING = 9;

    /** Enough to separate any direction that stands out from the noise. */
    private static final int POWER_ITERATIONS = 60;

    /** A direction is named by at most so many coordinates, if they carry nine tenths of it. */
    private static final int MOST_NAMED = 4;

    private final int order;
    private final double[] centre;
    private final double[] whitening;
    private final List<double[]> directions;

    /** The weighted mean of some points, and their second moments about the origin, row by row. */
    private record Spread(double[] mean, double[] squares) {
        static Spread of(double[][] points) {
            int order = points.length;
            int size = Math.min(points[0].length, MOST_FITTED);
            double[][] scaled = new double[order][size];
            double[] roots = new double[size];
            for (int j = 0; j < order; j++) {
                for (int i = 0; i < size; i++) {
                    scaled[j][i] = points[j][(int) ((long) i * points[j].length / size)];
                    roots[i] += square(scaled[j][i]);
                }
            }
            Arrays.setAll(roots, i -> Math.sqrt(Math.min(1, OUTLYING * order / roots[i])));
            double total = Math.max(dot(roots, roots), Double.MIN_NORMAL);
            Spread spread = new Spread(new double[order], new double[order * order]);
            for (int j = 0; j < order; j++) {
                for (int i = 0; i < size; i++) scaled[j][i] *= roots[i];
                spread.mean[j] = dot(scaled[j], roots) / total;
                for (int k = 0; k <= j; k++) {
                    spread.squares[j * order + k] = dot(scaled[j], scaled[k]) / total;
                    spread.squares[k * order + j] = spread.squares[j * order + k];
                }
            }
            return spread;
        }

        double covariance(int at) {
            return squares[at] - mean[at / mean.length] * mean[at % mean.length];
        }
    }

    private LearnedDirections(Folds.Fold fold) {
        order = fold.draws().length;
        Spread draws = Spread.of(fold.draws());
        Spread reference = Spread.of(fold.reference());
        centre = vector(order, j -> (draws.mean[j] + reference.mean[j]) / 2);
        double[] pooled = vector(
                order * order,
                at -> (draws.covariance(at) + reference.covariance(at)) / 2 + (at % (order + 1) == 0 ? RIDGE : 0));
        whitening = LinearAlgebra.cholesky(pooled, order)
                .map(LinearAlgebra.Root::inverse)
                .orElseGet(() -> vector(order * order, at -> at % (order + 1) == 0 ? 1 : 0));
        double[] excess = vector(order * order, at -> draws.covariance(at) - reference.covariance(at));
        directions = List.of(
                unit(times(whitening, vector(order, j -> draws.mean[j] - reference.mean[j]))),
                extreme(excess, -1),
                extreme(excess, 1));
    }

    /**
     * Returns the views of each group of coordinates. One coordinate alone has none.
     *
     * @param withRadius whether to include the distance from the centre, which a known log density makes needless
     */
    static List<Metric.Score> views(Folds folds, boolean withRadius, Stage stage) {
        long count = folds.coordinates().size();
        int groups = count < 2 ? 0 : (int) (count + LARGEST_GROUP - 1) / LARGEST_GROUP;
        return stage
                .map(
                        groups,
                        g -> views(folds, folds.coordinates().subList((int) (g * count / groups), (int)
                                ((g + 1) * count / groups))))
                .stream()
                .flatMap(views -> views.stream().limit(withRadius ? views.size() : views.size() - 1))
                .toList();
    }

    private static List<Metric.Score> views(Folds folds, List<TwoSamples.Coordinate> group) {
        Folds.Fold first = folds.get(0, group);
        Folds.Fold second = folds.get(1, group);
        LearnedDirections learned = new LearnedDirections(first);
        List<Folds.Values> here = learned.read(second);
        List<Folds.Values> there = new LearnedDirections(second).read(first);
        List<String> names = List.of(
                "location along " + learned.name(0, group),
                "spread along " + learned.name(1, group),
                "spread along " + learned.name(2, group),
                "distance from the centre");
        return IntStream.range(0, names.size())
                .mapToObj(v -> new Metric.Score(here.get(v).distanceWith(there.get(v)), names.get(v)))
                .toList();
    }

    private List<Folds.Values> read(Folds.Fold fold) {
        double[][] draws = read(fold.draws());
        double[][] reference = read(fold.reference());
        return IntStream.range(0, draws.length)
                .mapToObj(v -> new Folds.Values(draws[v], reference[v]))
                .toList();
    }

    /** Returns the place along the first direction, its size along the other two, and the squared radius. */
    private double[][] read(double[][] points) {
        double[][] views = new double[directions.size() + 1][points[0].length];
        double[] radii = views[directions.size()];
        double[] whitened = new double[radii.length];
        double[] origin = times(whitening, centre);
        for (int j = 0; j < order; j++) {
            Arrays.fill(whitened, -origin[j]);
            for (int k = 0; k <= j; k++) add(whitened, whitening[j * order + k], points[k]);
            for (int v = 0; v < directions.size(); v++) add(views[v], directions.get(v)[j], whitened);
            for (int i = 0; i < radii.length; i++) radii[i] += whitened[i] * whitened[i];
        }
        for (int i = 0; i < radii.length; i++) {
            views[1][i] = Math.abs(views[1][i]);
            views[2][i] = Math.abs(views[2][i]);
        }
        return views;
    }

    /**
     * Returns the eigenvector of the whitened excess with the highest or lowest eigenvalue, by power iteration. All
     * eigenvalues lie between −2 and 2.
     */
    private double[] extreme(double[] excess, int sign) {
        double[] direction = vector(order, j -> 1);
        for (int round = 0; round < POWER_ITERATIONS; round++) {
            double[] next = times(whitening, times(excess, loadings(direction)));
            add(next, 2.0 * sign, direction);
            direction = unit(next);
        }
        return direction;
    }

    /** Returns the weight of each standardised coordinate in a whitened direction. */
    private double[] loadings(double[] direction) {
        double[] loadings = new double[order];
        for (int j = 0; j < order; j++) {
            for (int k = 0; k <= j; k++) loadings[k] += direction[j] * whitening[j * order + k];
        }
        return loadings;
    }

    private String name(int direction, List<TwoSamples.Coordinate> group) {
        double[] loadings = unit(loadings(directions.get(direction)));
        Set<Integer> named = new TreeSet<>();
        double carried = 0;
        for (int j : IntStream.range(0, order)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> -Math.abs(loadings[k])))
                .limit(MOST_NAMED)
                .toList()) {
            named.add(j);
            carried += square(loadings[j]);
            if (carried >= 0.9)
                return named.stream().map(k -> group.get(k).name()).collect(joining(", "));
        }
        return "an oblique direction";
    }

    private double[] times(double[] matrix, double[] vector) {
        return vector(order, j -> LANES.dot(matrix, j * order, vector, 0, order));
    }

    private static double[] unit(double[] vector) {
        double length = Math.sqrt(dot(vector, vector));
        return length > 0 ? vector(vector.length, j -> vector[j] / length) : vector;
    }

    private static double dot(double[] first, double[] second) {
        return LANES.dot(first, 0, second, 0, first.length);
    }

    private static void add(double[] into, double factor, double[] values) {
        for (int i = 0; i < into.length; i++) into[i] += factor * values[i];
    }

    private static double[] vector(int length, IntToDoubleFunction entry) {
        double[] vector = new double[length];
        Arrays.setAll(vector, entry);
        return vector;
    }
}
