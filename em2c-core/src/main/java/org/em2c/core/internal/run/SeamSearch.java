package org.em2c.core.internal.run;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.space.Circle;
import org.em2c.core.internal.space.Space;
import org.em2c.core.toolkit.Weights;

/**
 * A short pilot run that finds where each periodic coordinate has the least mass, so that its circle can be cut there
 * and no mode is split. It is tempered SMC whose moves, those of differential evolution, go round the circles. Wherever
 * the cut falls the integral is the same, so a poor pilot costs efficiency and nothing else.
 */
final class SeamSearch {
    private static final int PARTICLES = 64;

    /** The pilot takes this share of the budget, */
    private static final double SHARE = 0.05;

    /** up to this many moves of all its particles. */
    private static final int MOST_SWEEPS = 400;

    /** Each step of tempering keeps this share of the effective sample size: more is slower and loses fewer modes. */
    private static final double KEPT = 0.9;

    /** Where in the widest gap the cut falls: off its middle, which is where a symmetric mode that was missed lies. */
    private static final double CUT = 0.44;

    private final Density target;
    private final Proposal start;
    private final Space space;
    private final RandomStream random;

    /**
     * @param position the unbounded scale, except that a periodic coordinate is in the user's
     * @param logStart the start's log density with respect to the position
     * @param logRatio the target's log density less the start's
     */
    private record Particle(double[] position, double logStart, double logRatio) {}

    /** Takes a target and a start on the unbounded scale of a space. */
    SeamSearch(Density target, Proposal start, Space space, RandomStream random) {
        this.target = target;
        this.start = start;
        this.space = space;
        this.random = random;
    }

    /** Returns the evaluations that the pilot of a run of some size spends. */
    static long cost(long size) {
        return PARTICLES * Math.min(MOST_SWEEPS, (long) (SHARE * size) / PARTICLES);
    }

    /** Spends a positive {@link #cost}, and returns the point opposite the cut of each circle. */
    double[] centres(long cost) {
        Particle[] particles = fresh();
        double exponent = 0;
        for (long spent = PARTICLES; spent < cost; spent += PARTICLES) {
            double[] ratios =
                    Arrays.stream(particles).mapToDouble(Particle::logRatio).toArray();
            if (Weights.max(ratios) == Double.NEGATIVE_INFINITY) {
                particles = fresh();
                continue;
            }
            if (exponent < 1) {
                double step = Weights.largestExponent(ratios, 1 - exponent, KEPT);
                Particle[] before = particles;
                particles = Arrays.stream(Weights.systematic(Weights.normalised(ratios, step), PARTICLES, random))
                        .mapToObj(i -> before[i])
                        .toArray(Particle[]::new);
                exponent += step;
            }
            move(particles, exponent);
        }
        Particle[] last = particles;
        return IntStream.range(0, space.circles().size())
                .mapToDouble(c -> centre(c, last))
                .toArray();
    }

    private Particle[] fresh() {
        Points points = new Points(space.dimension(), PARTICLES);
        start.draw(random, points);
        double[][] positions =
                IntStream.range(0, PARTICLES).mapToObj(points::point).toArray(double[][]::new);
        for (double[] position : positions) {
            for (int c = 0; c < space.circles().size(); c++)
                position[axis(c)] = circle(c).toUser(position[axis(c)]);
        }
        return evaluate(positions);
    }

    private void move(Particle[] particles, double exponent) {
        Particle[] proposed = evaluate(Arrays.stream(particles)
                .map(particle -> propose(particle.position, particles))
                .toArray(double[][]::new));
        for (int i = 0; i < PARTICLES; i++) {
            double gain = proposed[i].logStart
                    - particles[i].logStart
                    + exponent * (proposed[i].logRatio - particles[i].logRatio);
            if (log(random.uniform()) < gain) particles[i] = proposed[i];
        }
    }

    /** Steps along the difference of two particles, in all coordinates or in one, at a scale from small to full. */
    private double[] propose(double[] from, Particle[] particles) {
        double[] a = particles[random.index(PARTICLES)].position;
        double[] b = particles[random.index(PARTICLES)].position;
        double[] step = new double[from.length];
        Arrays.setAll(step, k -> a[k] - b[k]);
        for (int c = 0; c < space.circles().size(); c++)
            step[axis(c)] = circle(c).shortest(step[axis(c)]);
        int only = random.uniform() < 0.5 ? random.index(from.length) : -1;
        double scale = 2 * exp(-2 * random.uniform()) / (only < 0 ? Math.sqrt(from.length) : 1);
        double[] to = from.clone();
        for (int k = 0; k < to.length; k++) to[k] += only < 0 || k == only ? scale * step[k] : 0;
        for (int c = 0; c < space.circles().size(); c++) to[axis(c)] = circle(c).wrap(to[axis(c)]);
        return to;
    }

    private Particle[] evaluate(double[][] positions) {
        Points points = Points.of(positions);
        double[] logJacobian = new double[PARTICLES];
        for (int c = 0; c < space.circles().size(); c++) {
            for (int i = 0; i < PARTICLES; i++) {
                points.set(i, axis(c), circle(c).toUnbounded(positions[i][axis(c)]));
                logJacobian[i] += circle(c).logJacobian(points.get(i, axis(c)));
            }
        }
        double[] logStart = new double[PARTICLES];
        double[] logTarget = new double[PARTICLES];
        start.logDensity(points, logStart);
        target.logDensity(points, logTarget);
        return IntStream.range(0, PARTICLES)
                .mapToObj(i -> new Particle(
                        positions[i],
                        logStart[i] - logJacobian[i],
                        Double.isFinite(logStart[i]) ? logTarget[i] - logStart[i] : Double.NEGATIVE_INFINITY))
                .toArray(Particle[]::new);
    }

    private double centre(int c, Particle[] particles) {
        double period = circle(c).range().width();
        double[] sorted = Arrays.stream(particles)
                .mapToDouble(particle -> particle.position[axis(c)])
                .sorted()
                .toArray();
        double from = sorted[PARTICLES - 1];
        double widest = sorted[0] + period - from;
        for (int i = 1; i < PARTICLES; i++) {
            if (sorted[i] - sorted[i - 1] > widest) {
                from = sorted[i - 1];
                widest = sorted[i] - from;
            }
        }
        return circle(c).wrap(from + CUT * widest + period / 2);
    }

    private Circle circle(int c) {
        return space.circles().get(c);
    }

    private int axis(int c) {
        return space.freeCoordinate(space.kinds().periodic().get(c));
    }
}
