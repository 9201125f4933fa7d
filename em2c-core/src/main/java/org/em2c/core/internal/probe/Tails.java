package org.em2c.core.internal.probe;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.text.Digits;

/**
 * Finds mass that no sampler can reach: too near a bound to be represented, or in a tail that does not fall off. Only
 * tails that look unusual in the sample are walked, first with the other coordinates held and then integrated out.
 */
final class Tails {
    /** Less than this share of the mass, over all coordinates, is not worth a warning. */
    private static final double NOTABLE = 0.01;

    /** Where the end of a walk is not a bound, the extrapolation is rough, and only so large a share counts. */
    private static final double LARGE = 0.2;

    /** A {@link Tail#length} that is unusual. A logistic has 2.1, and the log of an exponential 2.7. */
    private static final double LONG = 3;

    /** A {@link Tail#plateau} that is unusual. */
    private static final double FLAT = 0.33;

    /** Draws this near to what can be represented, or a tail this long, on the log scale, may hide mass. */
    private static final double NEAR = 10;

    /** The most tails that are named, and the most over which the other coordinates are integrated. */
    private static final int MOST = 3;

    private final Probe probe;
    private final Space space;
    private final Points draws;

    /** A tail with mass beyond reach, and the share of all mass that this is: infinite if it does not fall off. */
    private record Finding(Tail tail, double share, boolean atBound) {}

    /** Takes equally weighted draws on the unbounded scale. */
    Tails(Probe probe, Space space, Points draws) {
        this.probe = probe;
        this.space = space;
        this.draws = draws;
    }

    /**
     * Returns the warnings.
     *
     * @param proper whether the density is known to be proper, so that only its bounds need a look
     * @param troubled whether the run has shown some symptom, so that any tail is suspect
     * @param smooth whether the density is exact enough for second differences
     */
    List<String> warnings(boolean proper, boolean troubled, boolean smooth) {
        List<Tail> all = IntStream.range(0, 2 * space.dimension())
                .filter(side -> !space.kinds().periodic().contains(space.userCoordinate(side / 2)))
                .filter(side -> !proper || !space.isIdentity())
                .mapToObj(side -> Tail.of(space, draws, side / 2, side % 2 == 1))
                .sorted(Comparator.comparingDouble(
                        tail -> nearsBound(tail) ? Double.NEGATIVE_INFINITY : -suspicion(tail)))
                .toList();
        List<Tail> tails = all.stream()
                .filter(tail -> nearsBound(tail) || (!proper && (troubled || suspicion(tail) > 1)))
                .toList();
        List<Finding> findings = new ArrayList<>();
        for (Tail tail : tails) {
            if (nearsBound(tail) || tails.indexOf(tail) < 4 * MOST)
                walk(tail, new double[0][]).ifPresent(findings::add);
        }
        List<String> warnings = describe(findings, proper);
        if (!warnings.isEmpty() || tails.isEmpty() || !smooth || proper || space.dimension() == 1) return warnings;
        return describe(
                all.stream()
                        .filter(tail -> isScale(tail) || tails.contains(tail))
                        .sorted(Comparator.comparing(tail -> !isScale(tail)))
                        .limit(MOST)
                        .filter(tail -> probe.left() > 6 * LaplaceSlice.cost(space.dimension() - 1))
                        .flatMap(tail -> walk(tail, axesBesides(tail.k())).stream())
                        .toList(),
                false);
    }

    /** A coordinate with one bound is most often a scale, whose prior is the usual cause. */
    private boolean isScale(Tail tail) {
        return space.box().interval(space.userCoordinate(tail.k())).bounds() == 1;
    }

    private static double suspicion(Tail tail) {
        return Math.max(tail.length() / LONG, tail.plateau() / FLAT);
    }

    private boolean nearsBound(Tail tail) {
        if (!tail.edge().isLogScale()) return false;
        double[] beyond = tail.outermost().clone();
        beyond[tail.k()] += tail.rising() ? NEAR : -NEAR;
        return tail.reach() > 2 * NEAR || probe.isLost(beyond);
    }

    private Optional<Finding> walk(Tail tail, double[][] axes) {
        if (probe.left() <= 0) return Optional.empty();
        // Half of the sample lies beyond the median draw.
        return new TailWalk(probe, tail)
                .walk(axes)
                .filter(rest -> rest.atBound() || rest.share() > LARGE)
                .map(rest -> new Finding(tail, rest.share() / (1 - rest.share()) / 2, rest.atBound()));
    }

    private double[][] axesBesides(int k) {
        return IntStream.range(0, space.dimension())
                .filter(other -> other != k)
                .mapToObj(other -> {
                    double[] sorted = draws.coordinate(other);
                    Arrays.sort(sorted);
                    double spread = sorted[3 * sorted.length / 4] - sorted[sorted.length / 4];
                    double[] axis = new double[space.dimension()];
                    axis[other] = spread > 0 ? spread / 2 : 1e-3 * Math.max(1, Math.abs(sorted[0]));
                    return axis;
                })
                .toArray(double[][]::new);
    }

    private static List<String> describe(List<Finding> findings, boolean proper) {
        List<Finding> endless = new ArrayList<>();
        List<Finding> near = new ArrayList<>();
        for (Finding finding : findings) {
            boolean bound = finding.atBound && finding.tail.edge().isBound();
            if (bound && (proper || Double.isFinite(finding.share))) near.add(finding);
            else if (finding.share > NOTABLE) endless.add(finding);
        }
        List<String> warnings = new ArrayList<>();
        if (!endless.isEmpty()) warnings.add(endless(endless, proper));
        double odds = near.stream().mapToDouble(Finding::share).sum();
        if (odds > NOTABLE) {
            near.sort(Comparator.comparingDouble(finding -> -finding.share));
            warnings.add(
                    (Double.isFinite(odds) ? "About " + Digits.significant(100 * odds / (1 + odds), 2) + "%" : "Much")
                            + " of the mass lies too near a bound to be represented in double precision, as "
                            + list(near)
                            + ". It is missing from the draws and from log Z. Sample the logarithm of the distance from that"
                            + " bound, or choose a prior with less mass there.");
        }
        return warnings;
    }

    private static String endless(List<Finding> findings, boolean proper) {
        return proper
                ? "Part of the mass lies too far out to be represented, as " + list(findings)
                        + ". It is missing from the draws and from log Z. Sample a logarithm, or choose a lighter tail."
                : "The density may be improper: its mass does not fall off, as far as it can be followed, as "
                        + list(findings) + ". Log Z and the draws then mean nothing, whatever the budget. Give "
                        + (findings.size() == 1
                                ? "that coordinate a proper prior."
                                : "those coordinates proper priors.");
    }

    private static String list(List<Finding> findings) {
        return findings.stream()
                        .limit(MOST)
                        .map(finding -> finding.tail.edge().name() + " goes to "
                                + finding.tail.edge().limit())
                        .collect(joining(", and as "))
                + (findings.size() > MOST ? ", and in " + Digits.count(findings.size() - MOST, "more place") : "");
    }
}
