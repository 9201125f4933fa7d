package org.em2c.baselines;

import static org.em2c.core.toolkit.PortableMath.exp;
import static org.em2c.core.toolkit.PortableMath.log;
import static org.em2c.core.toolkit.PortableMath.logAddExp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.api.Run;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Mover;
import org.em2c.core.toolkit.Tempered;
import org.em2c.core.toolkit.Weights;

/** One run of {@link Nested}. Each iteration replaces the worst of the live points together. */
final class NestedRun {
    /** One in so many live points is replaced at a time. Larger batches run faster, and leave fewer points live. */
    static final int REPLACED = 4;

    /** The correlation with its origin at which a new point counts as independent. Errors here add up in log Z. */
    private static final double MIXED = 0.1;

    /** A move lasts for at least this share of the one before, so that it does not stop on a lucky measurement. */
    private static final double INERTIA = 0.8;

    /** The most steps of a move: this many for each dimension, and for two more. */
    private static final int MOST_STEPS_PER_DIMENSION = 50;

    /** A run is unmixed if more than this share of its moves were cut off with a correlation above one half. */
    private static final double MOST_UNMIXED = 0.25;

    private final Run run;
    private final KernelCost cost;
    private final DeadPoints dead;
    private final Stage root;
    private final Mover mover;
    private final Proposal prior;
    private final List<DeadPoints.Point> live = new ArrayList<>();
    private double logVolume;
    private double logZ = Double.NEGATIVE_INFINITY;
    private double stepsNeeded;
    private boolean flat;
    private int iterations;
    private int unmixed;

    NestedRun(Run run, KernelCost cost, int size, DeadPoints dead, Stage root) {
        this.run = run;
        this.cost = cost;
        this.dead = dead;
        this.root = root;
        mover = Tempering.mover(run, cost.kernel());
        prior = Tempered.of(run).reference();
        addLive(root.stage("start", 0).draw(prior, size), Double.NaN);
    }

    /** Replaces the worst points, and all that tie with them. Returns false if there is no way or no budget to. */
    boolean iterate() {
        int size = live.size();
        double bound = live.get(size / REPLACED - 1).logLikelihood();
        int count = (int)
                live.stream().filter(point -> point.logLikelihood() <= bound).count();
        if (count == size) {
            // A plateau at the top is the end of the likelihood, but those below it can still go.
            count = (int)
                    live.stream().filter(point -> point.logLikelihood() < bound).count();
            flat = count == 0 && bound > Double.NEGATIVE_INFINITY;
            if (count == 0) return false;
        }
        return replace(count, live.get(count - 1).logLikelihood());
    }

    private boolean replace(int count, double bound) {
        int size = live.size();
        Stage stage = root.stage("iteration", iterations);
        int moving = Math.max(count, cost.kernel().fewestWalkers(run.plan().traits()));
        long limit = run.remaining() - count;
        if (mover.affordable(moving, limit - 2L * moving) < Math.max(1, stepsNeeded)) return false;

        // The metric comes from survivors that are not copied, where there are enough, so that none tunes its own move.
        int[] order = Weights.shuffled(
                IntStream.range(count, size).toArray(),
                stage.stage("origins", 0).random(0));
        Constrained density = new Constrained(run.target(), prior, bound);
        mover.learn(
                new Particles(density, points(Arrays.stream(order).skip(order.length >= 2 * moving ? moving : 0))), 1);
        Population copies =
                Population.of(density, points(IntStream.range(0, moving).map(i -> order[i % order.length])));
        copies.chunks().forEach(density::rememberInside);

        Mixing mixing = new Mixing(copies, MIXED, null);
        double perStep = moving * mover.stepCost();
        long most = (long) (perStep * MOST_STEPS_PER_DIMENSION * (prior.dimension() + 2));
        Points moved = mixing.move(mover, cost, copies, (long) (INERTIA * stepsNeeded * perStep), most, limit, stage)
                .points();
        if (!mixing.isMixed() && mover.affordable(moving, run.remaining() - count) == 0) return false;
        stepsNeeded = Math.max(INERTIA * stepsNeeded, Math.min(mixing.stepsNeeded(), (double) most / perStep));
        unmixed += mixing.correlation() > 0.5 ? 1 : 0;
        iterations++;

        List<DeadPoints.Point> worst = live.subList(0, count);
        for (int i = 0; i < count; i++) logZ = logAddExp(logZ, worst.get(i).logLikelihood() + logVolume - log(size));
        logVolume += log((double) (size - count) / size);
        dead.add(worst);
        worst.clear();
        addLive(moved.slice(0, count), bound);
        return true;
    }

    /** Returns the share of Z that the live points could still add, were all as likely as the best. */
    double remainder() {
        if (flat) return 0;
        double most = live.get(live.size() - 1).logLikelihood() + logVolume;
        return most == Double.NEGATIVE_INFINITY ? 1 : exp(most - logAddExp(most, logZ));
    }

    boolean isUnmixed() {
        return unmixed > MOST_UNMIXED * iterations;
    }

    List<DeadPoints.Point> live() {
        return live;
    }

    Map<String, Double> diagnostics() {
        return Map.of(
                "livePoints",
                (double) live.size(),
                "logVolume",
                logVolume,
                "steps",
                stepsNeeded,
                "acceptance",
                mover.acceptance(),
                "stepSize",
                mover.stepSize());
    }

    private void addLive(Points points, double bound) {
        double[] logLikelihoods = Population.of(run.target(), points).logRatios(prior, root);
        for (int i = 0; i < points.size(); i++) {
            // Noise or rounding may put a point that was found within the bound just outside it.
            double logLikelihood =
                    Double.isNaN(bound) ? logLikelihoods[i] : Math.max(logLikelihoods[i], Math.nextUp(bound));
            live.add(new DeadPoints.Point(points.point(i), logLikelihood, bound));
        }
        live.sort(Comparator.comparingDouble(DeadPoints.Point::logLikelihood));
    }

    private Points points(IntStream indices) {
        return Points.of(indices.mapToObj(i -> live.get(i).position()).toArray(double[][]::new));
    }

    /**
     * The prior where the log likelihood exceeds a bound, and zero elsewhere. Its gradient is the prior's, and free.
     */
    private record Constrained(Density target, Proposal prior, double bound) implements Density {
        /** Spares the evaluation of particles that are known to lie within the bound. */
        void rememberInside(Particles particles) {
            double[] logPrior = new double[particles.size()];
            prior.logDensity(particles.points(), logPrior);
            particles.remember(Quantity.BLOCKS, Points.wrap(1, logPrior));
        }

        @Override
        public Traits traits() {
            return target.traits().withoutBlocks();
        }

        @Override
        public void logDensity(Points points, double[] into) {
            double[] logPrior = new double[points.size()];
            prior.logDensity(points, logPrior);
            target.logDensity(points, into);
            for (int i = 0; i < into.length; i++)
                into[i] = into[i] - logPrior[i] > bound ? logPrior[i] : Double.NEGATIVE_INFINITY;
        }

        @Override
        public void gradient(Points points, Points into) {
            prior.gradient(points, into);
        }

        @Override
        public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
            logDensity(points, logDensity);
            gradient(points, gradient);
        }
    }
}
