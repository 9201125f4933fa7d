package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import org.em2c.api.DerivedQuantities;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.internal.space.Interval;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.space.UnboundedProposal;
import org.em2c.core.internal.text.Digits;

/** Checks what a target says of its coordinates: their prior, their periods, and the quantities derived from them. */
final class SpaceChecks {
    /** The two sides of a seam are looked at this share of a period from it. */
    private static final double BESIDE = 1e-10;

    /** A jump across a seam larger than this, and than 1e-6 of the log density, is no slope. */
    private static final double JUMP = 1e-3;

    private SpaceChecks() {}

    /** A distribution as a target. */
    private record Law(Proposal proposal) implements Target {
        @Override
        public int dimension() {
            return proposal.dimension();
        }

        @Override
        public void logDensity(Points points, double[] into) {
            proposal.logDensity(points, into);
        }
    }

    /**
     * Tempering and nested sampling get log Z wrong unless the prior's draws follow its density, and that integrates to
     * 1.
     */
    static Outcome prior(KnownPrior target, Stage stage) {
        Proposal prior = UnboundedProposal.of(target.prior(), Space.of(target));
        int size = (int) clamp(2e5 / prior.dimension(), 200, 10_000);
        DrawChecks checks = new DrawChecks(new Meter(new Law(prior), Long.MAX_VALUE), prior, size);
        Outcome draws = checks.draws(Examination.LEVEL, stage.stage("draws", 0));
        return draws.status() == Finding.Status.FAILED
                ? draws
                : checks.normalisation(
                        0,
                        Examination.LEVEL,
                        stage.stage("integral", 0),
                        "A prior must be normalised within the target's bounds and constraints");
    }

    /** Takes points in the target's own coordinates. */
    static Outcome periodic(Target target, Points points) {
        Space space = Space.of(target);
        for (int j : space.kinds().periodic()) {
            Interval range = space.box().interval(j);
            double[] low = logDensity(target, points, j, range.confine(range.lower() + BESIDE * range.width()));
            double[] high = logDensity(target, points, j, range.confine(range.upper() - BESIDE * range.width()));
            for (int i = 0; i < low.length; i++) {
                if (Math.abs(low[i] - high[i]) > JUMP + 1e-6 * Math.abs(Math.max(low[i], high[i]))) {
                    return Outcome.failed(
                            "the log density is " + Digits.significant(low[i], 6) + " at the lower bound of "
                                    + target.names().get(j) + " and " + Digits.significant(high[i], 6)
                                    + " at its upper bound. The bounds of a periodic coordinate must be one period apart");
                }
            }
        }
        return Outcome.passed("the density is the same at both bounds");
    }

    private static double[] logDensity(Target target, Points points, int j, double value) {
        Points moved = points.copy();
        for (int i = 0; i < moved.size(); i++) moved.set(i, j, value);
        double[] values = new double[moved.size()];
        target.logDensity(moved, values);
        return values;
    }

    /** Takes points in the target's own coordinates. */
    static Outcome derived(DerivedQuantities target, Points points) {
        Points together = derive(target, points);
        for (int i = 0; i < points.size(); i++) {
            if (!Agreement.holds(derive(target, points.slice(i, 1)).values(), together.point(i))) {
                return Outcome.failed(
                        "at " + Digits.point(points.point(i))
                                + " the derived quantities differ alone and in a batch. Write them with set(point, quantity, value)");
            }
        }
        return Outcome.passed("the same alone and in a batch at " + points.size() + " points");
    }

    private static Points derive(DerivedQuantities target, Points points) {
        Points values = new Points(target.derivedNames().size(), points.size());
        target.derive(points.copy(), values);
        return values;
    }
}
