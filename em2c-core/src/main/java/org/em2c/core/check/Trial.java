package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.core.toolkit.Sizing;

/**
 * A kernel that is ready to move on one testbed.
 *
 * @param kernel the kernel with its step size, metric and context, as a sampler runs it after its warm-up
 * @param setting words that tell it from other trials on the testbed, such as its step size
 * @param walkers the size of an ensemble, or 1 where particles move independently
 */
record Trial(Testbed bed, Kernel kernel, String setting, int walkers) {
    /** A move is stopped at this many times its declared cost, or at least this many thousand evaluations a step. */
    private static final long RUNAWAY = 20;

    /**
     * What a few steps from exact draws show.
     *
     * @param jump the mean square of a particle's displacement in standard deviations, each counted up to 1
     * @param cost the evaluations of a step of one particle
     * @param work its work, as {@link WorkMeter} counts it
     */
    record Pilot(double jump, double cost, double work) {
        double efficiency() {
            return jump / Math.max(1, cost);
        }
    }

    /** Rounds a number of particles up to whole ensembles. */
    int size(double wanted) {
        return walkers * (int) Math.max(1, Math.ceil(wanted / walkers));
    }

    long declaredCost() {
        return kernel.cost(bed.traits()).total();
    }

    /** Returns a density that stops a kernel which runs away in so many steps of particles. */
    WorkMeter guarded(long steps) {
        return new WorkMeter(bed.density(), Sizing.product(RUNAWAY, Math.max(1000, declaredCost()), steps));
    }

    /** Moves particles in place, in one batch or in whole ensembles, and returns the mean acceptance. */
    double move(Particles particles, int steps, RandomStream random) {
        if (walkers == 1 || walkers == particles.size()) return kernel.move(particles, steps, random);
        double total = 0;
        List<Particles> ensembles = new ArrayList<>();
        for (int from = 0; from < particles.size(); from += walkers) {
            Particles ensemble =
                    particles.select(IntStream.range(from, from + walkers).toArray());
            total += kernel.move(ensemble, steps, random);
            ensembles.add(ensemble);
        }
        particles.replace(IntStream.range(0, particles.size()).toArray(), Particles.concat(ensembles));
        return total / ensembles.size();
    }

    /** Returns exact draws, of which the kernel is about to get at least so many. */
    Particles draw(Density density, double wanted, RandomStream random) {
        return new Particles(density, bed.draw(size(wanted), random));
    }

    /** Takes some steps, and throws {@link WorkMeter.Runaway} if they cost more than a limit each. */
    Pilot pilot(int wanted, int steps, long limit, RandomStream random) {
        int size = size(wanted);
        WorkMeter meter = new WorkMeter(bed.density(), Sizing.product(size, steps + 1, limit));
        Particles particles = draw(meter, size, random);
        Points before = particles.points().copy();
        particles.evaluate(kernel.carries());
        long entry = meter.spent();
        move(particles, steps, random);
        double jump = 0;
        for (int i = 0; i < size; i++) {
            double squares = 0;
            for (int j = 0; j < before.dimension(); j++)
                squares += square((particles.points().get(i, j) - before.get(i, j)) / bed.sd()[j]);
            jump += squares < before.dimension() ? squares / before.dimension() : 1;
        }
        double moves = (double) size * steps;
        return new Pilot(
                jump / size,
                (double) (meter.spent() - entry) / moves,
                Math.max(meter.work() / moves, WorkMeter.perEvaluation(before.dimension())));
    }

    @Override
    public String toString() {
        return "on " + bed + setting;
    }
}
