package org.em2c.core.internal.summary;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.space.UnboundedProposal;
import org.em2c.core.result.Mode;
import org.em2c.core.toolkit.Weights;

/**
 * Finds the modes that a learned proposal keeps apart, and weighs them by the sample. A few hundred draws, the anchors,
 * are grouped on the unbounded scale, and every other draw joins its nearest anchor. The target is not evaluated.
 */
public final class Modes {
    /** More anchors find lighter modes, at a cost that grows with their square. */
    private static final int ANCHORS = 500;

    /** A group of fewer anchors is a few strays. */
    private static final int LEAST_ANCHORS = 3;

    /** With a larger share of strays, the modes are too many or too tangled to be listed. */
    private static final double MOST_STRAYS = 0.05;

    /** The most differences of coordinates that are taken to assign draws. A larger sample is resampled to fit. */
    private static final double WORK = 2e8;

    private static final int LEAST_ASSIGNED = 2000;

    private Modes() {}

    /**
     * Returns the modes from the heaviest, or none if there are not two.
     *
     * @param points the sample in the user's coordinates, as the proposal is
     * @param space a space whose circles are cut where the sample is empty
     */
    public static List<Mode> of(Points points, double[] weights, Proposal proposal, Space space) {
        Proposal density = UnboundedProposal.of(proposal, space);
        Points anchors = space.toUnbounded(points.select(distinct(weights)));
        if (anchors.size() < 2 * LEAST_ANCHORS) return List.of();
        int[] roots = HillValley.groups(anchors, density);
        int[] sizes = new int[roots.length];
        for (int root : roots) sizes[root]++;
        int[] kept = IntStream.range(0, roots.length)
                .filter(a -> sizes[roots[a]] >= LEAST_ANCHORS)
                .toArray();
        int[] labels = Arrays.stream(kept).map(a -> roots[a]).toArray();
        if (Arrays.stream(labels).distinct().count() < 2 || kept.length < (1 - MOST_STRAYS) * roots.length)
            return List.of();
        int most = (int) Math.max(LEAST_ASSIGNED, WORK / kept.length / space.dimension());
        if (points.size() <= most) return weigh(points, weights, anchors.select(kept), labels, space);
        double[] equal = new double[most];
        Arrays.fill(equal, 1.0 / most);
        return weigh(points.select(resample(weights, most)), equal, anchors.select(kept), labels, space);
    }

    private static int[] resample(double[] weights, int count) {
        return Weights.systematic(weights, count, Workers.serial(0).random(0));
    }

    private static int[] distinct(double[] weights) {
        return Arrays.stream(resample(weights, ANCHORS)).distinct().toArray();
    }

    private static List<Mode> weigh(Points points, double[] weights, Points anchors, int[] labels, Space space) {
        int[] nearest = nearest(space.toUnbounded(points), anchors, scales(anchors, labels));
        List<Mode> modes = new ArrayList<>();
        for (int label : Arrays.stream(labels).distinct().toArray()) {
            int[] members = IntStream.range(0, nearest.length)
                    .filter(i -> labels[nearest[i]] == label)
                    .toArray();
            double[] own = Arrays.stream(members).mapToDouble(i -> weights[i]).toArray();
            double mass = Weights.sum(own);
            if (mass == 0) continue;
            Arrays.setAll(own, i -> own[i] / mass);
            Marginals marginals = Marginals.of(points.select(members), own, space);
            modes.add(new Mode(mass, marginals.median(), marginals.q5(), marginals.q95()));
        }
        modes.sort(Comparator.comparingDouble(mode -> -mode.mass()));
        return List.copyOf(modes);
    }

    /** Returns one over each coordinate's sd within groups, so that those that part the modes count most. */
    private static double[] scales(Points anchors, int[] labels) {
        int most = Arrays.stream(labels).max().orElseThrow() + 1;
        int[] sizes = new int[most];
        for (int label : labels) sizes[label]++;
        double[] scales = new double[anchors.dimension()];
        for (int k = 0; k < scales.length; k++) {
            double[] means = new double[most];
            for (int a = 0; a < labels.length; a++) means[labels[a]] += anchors.get(a, k) / sizes[labels[a]];
            double sum = 0;
            for (int a = 0; a < labels.length; a++) sum += square(anchors.get(a, k) - means[labels[a]]);
            scales[k] = sum > 0 ? Math.sqrt(labels.length / sum) : 0;
        }
        return scales;
    }

    private static int[] nearest(Points points, Points anchors, double[] scales) {
        int count = anchors.size();
        double[][] columns =
                IntStream.range(0, scales.length).mapToObj(anchors::coordinate).toArray(double[][]::new);
        int[] nearest = new int[points.size()];
        double[] distances = new double[count];
        for (int i = 0; i < nearest.length; i++) {
            Arrays.fill(distances, 0);
            for (int k = 0; k < scales.length; k++) {
                double x = points.get(i, k);
                double scale = scales[k];
                double[] column = columns[k];
                for (int a = 0; a < count; a++) distances[a] += square((column[a] - x) * scale);
            }
            int best = 0;
            for (int a = 1; a < count; a++) {
                if (distances[a] < distances[best]) best = a;
            }
            nearest[i] = best;
        }
        return nearest;
    }
}
