package org.em2c.baselines;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.logAddExp;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.numerics.Weights;

/** The states of one chain of {@link Pt}: one at each temperature, from the start at rung 0 up to the target. */
final class Ladder {
    private final Tempered target;
    private double[] betas;
    private Particles[] states;
    private Leg[] legs;
    private int parity;
    private long roundTrips;

    /** Which end of the ladder a state touched last, once it has been at the start. */
    private enum Leg {
        UNKNOWN,
        UP,
        DOWN
    }

    /** Takes a single particle of any temperature for each rung. */
    Ladder(Tempered target, double[] betas, IntFunction<Particles> first) {
        this.target = target;
        this.betas = betas;
        states = placed(betas, first);
        legs = unknownLegs();
    }

    /** Changes the temperatures. Each new rung takes a copy of the state at its source. */
    void respace(double[] next, int[] source) {
        Particles[] old = states;
        betas = next;
        states = placed(next, k -> old[source[k]]);
        legs = unknownLegs();
    }

    /** The state at rung 0 is held at the target's temperature, because it must be known there to be swapped up. */
    private static Particles[] placed(double[] betas, IntFunction<Particles> states) {
        return IntStream.range(0, betas.length)
                .mapToObj(k -> Tempered.at(k == 0 ? 1 : betas[k], states.apply(k)))
                .toArray(Particles[]::new);
    }

    private Leg[] unknownLegs() {
        return Collections.nCopies(betas.length, Leg.UNKNOWN).toArray(Leg[]::new);
    }

    void scan(List<Kernel> kernels, int steps, RandomStream random, Tally tally) {
        int top = betas.length - 1;
        Points fresh = new Points(target.traits().dimension(), 1);
        target.start().draw(random, fresh);
        states[0] = new Particles(target, fresh);
        Set<Quantity> carried = kernels.get(top).carries();
        if (carried.contains(Quantity.BLOCKS)) states[0].evaluate(Set.of(Quantity.BLOCKS));
        double[] logRatios = new double[betas.length];
        for (int k = 0; k <= top; k++) {
            if (k > 0) tally.accepted[k] += kernels.get(k).move(states[k], steps, random);
            logRatios[k] = Tempered.logRatios(states[k])[0];
        }
        tally.scans++;
        for (int k = 0; k < top; k++) {
            // No spacing helps a draw of zero density, so it has no say in the ladder.
            if (logRatios[k] == Double.NEGATIVE_INFINITY) continue;
            double rise = betas[k + 1] - betas[k];
            double chance = exp(Math.min(0, rise * (logRatios[k] - logRatios[k + 1])));
            tally.logStones[k] = logAddExp(tally.logStones[k], rise * logRatios[k]);
            tally.offered[k]++;
            tally.rejected[k] += Double.isNaN(chance) ? 1 : 1 - chance;
            if (k % 2 == parity && random.uniform() < chance) swap(k);
        }
        parity = 1 - parity;
        if (legs[0] == Leg.DOWN) roundTrips++;
        legs[0] = Leg.UP;
        if (legs[top] == Leg.UP) legs[top] = Leg.DOWN;
    }

    private void swap(int k) {
        Particles rising = Tempered.at(betas[k + 1], states[k]);
        if (k > 0) states[k] = Tempered.at(betas[k], states[k + 1]);
        states[k + 1] = rising;
        Collections.swap(Arrays.asList(legs), k, k + 1);
    }

    /** Returns the live state at the target. */
    Points top() {
        return states[states.length - 1].points();
    }

    long roundTrips() {
        return roundTrips;
    }

    void forgetTrips() {
        roundTrips = 0;
    }

    /** Sums over scans, for each rung or for the pair that it makes with the rung above. */
    static final class Tally {
        private final double[] accepted;
        private final double[] offered;
        private final double[] rejected;
        private final double[] logStones;
        private long scans;

        Tally(int rungs) {
            accepted = new double[rungs];
            offered = new double[rungs - 1];
            rejected = new double[rungs - 1];
            logStones = new double[rungs - 1];
            Arrays.fill(logStones, Double.NEGATIVE_INFINITY);
        }

        void add(Tally other) {
            scans += other.scans;
            for (int k = 0; k < accepted.length; k++) accepted[k] += other.accepted[k];
            for (int k = 0; k < logStones.length; k++) {
                offered[k] += other.offered[k];
                rejected[k] += other.rejected[k];
                logStones[k] = logAddExp(logStones[k], other.logStones[k]);
            }
        }

        long scans() {
            return scans;
        }

        double acceptance(int rung) {
            return accepted[rung] / (double) scans;
        }

        double rejection(int rung) {
            return offered[rung] == 0 ? 0 : rejected[rung] / offered[rung];
        }

        /** Returns the stepping-stone estimate: the sum over rungs of the log of the mean of (π/μ₀)^(β′ − β). */
        double logZ() {
            return Weights.sum(logStones) - logStones.length * log((double) scans);
        }

        /** Returns the variance of {@link #logZ} from independent batches that add up to this, by the delta method. */
        double variance(List<Tally> batches) {
            double total = 0;
            int count = 0;
            for (Tally batch : batches) {
                double excess = 0;
                for (int k = 0; k < logStones.length; k++)
                    excess += exp(batch.logStones[k] - logStones[k]) - (double) batch.scans / (double) scans;
                total += excess * excess;
                count += batch.scans > 0 ? 1 : 0;
            }
            return count < 2 ? 0 : total * count / (count - 1);
        }
    }
}
