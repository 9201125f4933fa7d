package org.em2c.core.internal.groups;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.internal.modes.RestartPoints;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.toolkit.Weights;

/**
 * Finds the groups of coordinates in which a target is a product. Changing two sets of coordinates changes the log
 * density by the sum of the two separate changes exactly when they lie in different factors. Groups only ever merge.
 */
public final class IndependentGroups {
    /** A smaller interaction of log densities changes no weight noticeably. */
    private static final double NEGLIGIBLE = 1e-6;

    /** The relative error of a log density in double precision. */
    private static final double ROUNDING = 1e-13;

    /** An interaction must pass the noise of its four values so many times. */
    private static final double NOISE_MARGIN = 4;

    /** More noise than this widens the tolerance no further, so under it all coordinates count as dependent. */
    private static final double LARGEST_NOISE = 0.05;

    /** One test evaluates four points, and takes at most two more such tests for each group to place what it finds. */
    private static final long TEST_COST = 4;

    /** One in so many tests is between two draws of the proposal. The others reach out to a restart point. */
    private static final int NEAR_EVERY = 4;

    private final BudgetedDensity density;
    private final NoiseLevel noise;
    private final double slack;
    private final List<int[]> groups;

    /**
     * What an interaction may be put down to.
     *
     * @param noise the noise of the log density
     * @param slack the share of its changes by which the coordinates themselves may be mixed
     */
    public record Tolerance(NoiseLevel noise, double slack) {}

    private IndependentGroups(BudgetedDensity density, Tolerance tolerance, List<int[]> groups) {
        this.density = density;
        noise = new NoiseLevel(Math.min(tolerance.noise.absolute(), LARGEST_NOISE), tolerance.noise.relative());
        slack = tolerance.slack;
        this.groups = new ArrayList<>(groups);
    }

    /**
     * Tests groups between pairs of points, and merges those that interact, until so many tests in a row have found
     * nothing. If the evaluations run out while couplings are being found, no independence is assumed.
     */
    public static List<int[]> refine(
            List<int[]> groups,
            BudgetedDensity density,
            Tolerance tolerance,
            int cleanTests,
            RestartPoints restarts,
            RandomStream random) {
        IndependentGroups search = new IndependentGroups(density, tolerance, groups);
        boolean neighbours = true;
        for (int clean = 0; clean < cleanTests && search.groups.size() > 1; clean++) {
            if (density.left() < TEST_COST * (2L * search.groups.size() + 4)) {
                return search.groups.size() < groups.size() ? packed(groups, 1) : groups;
            }
            double[] from = restarts.ofProposal(random);
            double[] to = clean % NEAR_EVERY == 0 ? restarts.ofProposal(random) : restarts.next(random)[0];
            if (search.testHalves(from, to, random)) {
                clean = -1;
                // Most targets are coupled throughout, which one pass over neighbours shows more cheaply.
                if (neighbours && density.left() >= TEST_COST * search.groups.size()) search.testNeighbours(from, to);
                neighbours = false;
            }
        }
        return search.groups;
    }

    /** Merges the smallest groups until there are no more than so many. */
    public static List<int[]> packed(List<int[]> groups, long most) {
        List<int[]> packed = new ArrayList<>(groups);
        while (packed.size() > Math.max(1, most)) {
            packed.sort(Comparator.comparingInt(group -> group.length));
            packed.add(union(packed.remove(0), packed.remove(0)));
        }
        packed.sort(Comparator.comparingInt(group -> group[0]));
        return packed;
    }

    private void testNeighbours(double[] from, double[] to) {
        for (int g = 1; g < groups.size(); ) {
            if (interact(from, to, groups.subList(g - 1, g), groups.subList(g, g + 1)))
                merge(groups.get(g - 1), groups.get(g));
            else g++;
        }
    }

    /** Tests a random half of the groups against the rest, and narrows an interaction down to two groups. */
    private boolean testHalves(double[] from, double[] to, RandomStream random) {
        List<int[]> shuffled = Arrays.stream(
                        Weights.shuffled(IntStream.range(0, groups.size()).toArray(), random))
                .mapToObj(groups::get)
                .toList();
        List<int[]> a = shuffled.subList(0, shuffled.size() / 2);
        List<int[]> b = shuffled.subList(a.size(), shuffled.size());
        if (!interact(from, to, a, b)) return false;
        double[] base = from;
        while (a.size() + b.size() > 2) {
            List<int[]> fixed = a.size() < b.size() ? a : b;
            List<int[]> cut = a.size() < b.size() ? b : a;
            List<int[]> half = cut.subList(0, cut.size() / 2);
            // Interactions telescope: one that is not in the first half is in the second, once the first has moved.
            if (!interact(base, to, fixed, half)) {
                base = moved(base, to, half);
                half = cut.subList(half.size(), cut.size());
            }
            a = fixed;
            b = half;
        }
        merge(a.get(0), b.get(0));
        return true;
    }

    private boolean interact(double[] from, double[] to, List<int[]> a, List<int[]> b) {
        double[] first = moved(from, to, a);
        double[] f = density.logDensities(from, first, moved(from, to, b), moved(first, to, b));
        boolean ends = Double.isFinite(f[0]) && Double.isFinite(f[3]);
        boolean sides = Double.isFinite(f[1]) && Double.isFinite(f[2]);
        // The support of a product is a product too, so it holds both diagonals or neither.
        if (!ends || !sides) return ends || sides;
        double tolerance = NEGLIGIBLE + slack * (1 + Weights.max(f) + Weights.max(VectorOps.scaled(f, 0, -1)));
        for (double value : f) tolerance += ROUNDING * Math.abs(value) + NOISE_MARGIN * noise.at(value);
        return Math.abs((f[0] - f[1]) - (f[2] - f[3])) > tolerance;
    }

    private void merge(int[] a, int[] b) {
        groups.set(groups.indexOf(a), union(a, b));
        groups.remove(b);
    }

    private static int[] union(int[] a, int[] b) {
        return IntStream.concat(Arrays.stream(a), Arrays.stream(b)).sorted().toArray();
    }

    private static double[] moved(double[] from, double[] to, List<int[]> groups) {
        double[] point = from.clone();
        for (int[] group : groups) {
            for (int j : group) point[j] = to[j];
        }
        return point;
    }
}
