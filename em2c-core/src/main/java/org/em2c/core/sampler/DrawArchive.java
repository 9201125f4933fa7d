package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Stage;
import org.em2c.core.internal.autoregressive.EvaluatedSample;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.numerics.Elementary;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * The latest draws of one group, with all that was paid for at them. They are fitted to again, and join the last
 * sample.
 *
 * @param batches the draws of each iteration, from the oldest
 */
record DrawArchive(List<Batch> batches) {
    static final DrawArchive EMPTY = new DrawArchive(List.of());

    /** Older batches come from worse proposals, and each is evaluated at the points of all. */
    private static final int MOST_BATCHES = 5;

    /** The most numbers that the batches of all groups hold in an iteration, which bounds memory and checkpoints. */
    private static final int MOST_NUMBERS = 1_000_000;

    /** A component is fitted to this many points and {@link #POINTS_PER_COORDINATE} more for each coordinate. */
    private static final int POINTS = 1000;

    private static final int POINTS_PER_COORDINATE = 15;

    /**
     * The most numbers that one fit works on, unless that leaves fewer than {@link #FEWEST_POINTS}. It bounds the time.
     */
    private static final int MOST_FITTED_NUMBERS = 500_000;

    private static final int FEWEST_POINTS = 400;

    /** A log weight is far out if it lies below the lower quartile by so many times 1 plus the interquartile range. */
    private static final double FAR_OUT = 12;

    /**
     * Independent draws of one proposal, in random order. Numbers are held as points, which checkpoints store
     * compactly.
     *
     * @param proposal where they came from
     * @param points the draws
     * @param logDensity log π at each
     * @param gradient the gradient at the first of them, or null
     */
    record Batch(
            Proposal proposal,
            Points points,
            Points logDensity,
            @Nullable Points gradient) {
        double[] logRatios() {
            return VectorOps.along(logDensity.values(), -1, logProposal(proposal, points));
        }
    }

    /** Returns how many points a fit of so many components uses. */
    static int fitted(int dimension, int components) {
        long wanted = (long) (POINTS + POINTS_PER_COORDINATE * dimension) * components;
        return (int) Math.min(wanted, Math.max(FEWEST_POINTS, MOST_FITTED_NUMBERS / dimension));
    }

    /** Adds an iteration's draws, and pays for the gradient at so many of them. */
    DrawArchive plus(Draws draws, int gradients, int groups, Stage stage) {
        int most = Math.max(
                gradients,
                Math.max(
                        FEWEST_POINTS,
                        MOST_NUMBERS / groups / (1 + draws.proposal().dimension())));
        int[] chosen = Arrays.copyOf(
                Weights.shuffled(IntStream.range(0, draws.size()).toArray(), stage.random(0)),
                Math.min(most, draws.size()));
        Points points = draws.particles().points().select(chosen);
        double[] logDensity = VectorOps.select(draws.particles().collect(Particles::logDensity, stage), chosen);
        Points gradient = gradients == 0
                ? null
                : gradients(
                        draws.target(),
                        points.slice(0, gradients),
                        VectorOps.select(draws.logRatios(), Arrays.copyOf(chosen, gradients)),
                        stage);
        return new DrawArchive(Stream.concat(
                        batches.stream().skip(Math.max(0, batches.size() + 1 - MOST_BATCHES)),
                        Stream.of(new Batch(draws.proposal(), points, Points.wrap(1, logDensity), gradient)))
                .toList());
    }

    /** Returns the gradient at each point, but zero at those so far out that they will never have weight. */
    private static Points gradients(Density target, Points points, double[] logRatios, Stage stage) {
        double[] sorted =
                Arrays.stream(logRatios).filter(Double::isFinite).sorted().toArray();
        Points all = new Points(points.dimension(), points.size());
        if (sorted.length == 0) return all;
        double low = sorted[sorted.length / 4], fence = low - FAR_OUT * (1 + sorted[sorted.length * 3 / 4] - low);
        int[] near = IntStream.range(0, logRatios.length)
                .filter(i -> logRatios[i] >= fence)
                .toArray();
        List<Particles> chunks = Population.of(target, points.select(near)).chunks();
        Points paid = Points.concat(stage.map(chunks.size(), c -> chunks.get(c).gradient()));
        for (int j = 0; j < all.dimension(); j++) {
            for (int i = 0; i < near.length; i++) all.set(near[i], j, paid.get(i, j));
        }
        return all;
    }

    /**
     * * Returns the archive after the other groups have moved, which multiplies this group's density by a constant.
     * That takes one evaluation.
     */
    DrawArchive rebased(Density target) {
        if (batches.isEmpty()) return this;
        Batch last = batches.get(batches.size() - 1);
        int best = VectorOps.argMax(last.logDensity.values());
        double change = new BudgetedDensity(target, 1).logDensity(last.points.point(best))
                - last.logDensity.values()[best];
        return !Double.isFinite(change)
                ? EMPTY
                : new DrawArchive(batches.stream()
                        .map(batch -> new Batch(
                                batch.proposal,
                                batch.points,
                                Points.wrap(1, VectorOps.scaled(batch.logDensity.values(), -change, 1)),
                                batch.gradient))
                        .toList());
    }

    /**
     * Returns up to so many of the latest draws, with gradients if the latest batch has any. They are weighed against
     * the mixture of all their proposals, which is the balance heuristic of Veach and Guibas (1995).
     */
    EvaluatedSample sample(int most, Stage stage) {
        boolean withGradient = batches.get(batches.size() - 1).gradient != null;
        List<Batch> used = new ArrayList<>();
        List<Points> gradients = new ArrayList<>();
        for (int b = batches.size() - 1, left = most; b >= 0 && left > 0; b--) {
            Batch batch = batches.get(b);
            Points gradient = withGradient ? batch.gradient : null;
            if (withGradient && gradient == null) continue;
            int count = Math.min(left, (gradient == null ? batch.points : gradient).size());
            used.add(new Batch(batch.proposal, batch.points.slice(0, count), batch.logDensity.slice(0, count), null));
            if (gradient != null) gradients.add(gradient.slice(0, count));
            left -= count;
        }
        Points points = Points.concat(used.stream().map(Batch::points).toList());
        double[] logSource = VectorOps.filled(points.size(), Double.NEGATIVE_INFINITY);
        for (double[] term : stage.map(
                used.size(),
                b -> VectorOps.scaled(
                        logProposal(used.get(b).proposal, points),
                        -log((double) used.get(b).points.size() / points.size()),
                        1))) Arrays.setAll(logSource, i -> Elementary.logAddExp(logSource[i], term[i]));
        int[] usable = IntStream.range(0, logSource.length)
                .filter(i -> Double.isFinite(logSource[i]))
                .toArray();
        return new EvaluatedSample(
                Rows.of(points.select(usable)),
                VectorOps.select(
                        Points.concat(used.stream().map(Batch::logDensity).toList())
                                .values(),
                        usable),
                VectorOps.select(logSource, usable),
                withGradient ? Rows.of(Points.concat(gradients).select(usable)) : null,
                (double) used.get(0).points.size() / points.size());
    }

    static double[] logProposal(Proposal proposal, Points points) {
        double[] values = new double[points.size()];
        proposal.logDensity(points, values);
        return values;
    }
}
