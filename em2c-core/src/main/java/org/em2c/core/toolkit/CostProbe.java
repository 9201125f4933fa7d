package org.em2c.core.toolkit;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import org.em2c.api.Density;
import org.em2c.api.Kernel;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Preconditioning;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.numerics.Elementary;
import org.em2c.core.internal.runtime.Workers;

/** Measures what a kernel spends on a standard normal, which stands in for a target that must not be evaluated yet. */
final class CostProbe implements Density, Proposal {
    private static final int PARTICLES = 16;
    private static final int ROUNDS = 6;

    /** The most coordinates to evaluate, which keeps the probe to a fraction of a second. */
    private static final long MOST_NUMBERS = 20_000_000;

    private final Traits traits;

    private CostProbe(Traits traits) {
        this.traits = traits;
    }

    /** Returns the mean cost of a step once its size has adapted, or nothing if the kernel cannot be tried so. */
    static OptionalLong measure(Kernel kernel, Traits target) {
        int size = Math.max(PARTICLES, kernel.fewestWalkers(target));
        if (Sizing.product(size, ROUNDS, target.dimension()) > MOST_NUMBERS) return OptionalLong.empty();
        CostProbe normal = new CostProbe(target);
        Stage stage = Workers.serial(0);
        try {
            Mover mover =
                    new Mover(kernel, target, normal, target.hasPrior() ? normal : null, Preconditioning.UNIT, "");
            Population population = Population.draw(normal, normal, size, stage);
            population.evaluate(kernel.carries(), stage);
            long last = 0;
            for (int round = 0; round < ROUNDS; round++) {
                Mover.Moved moved = mover.move(
                        population, 2, 1, MOST_NUMBERS / ROUNDS / target.dimension(), stage.stage("round", round));
                if (moved.steps() < 2) return OptionalLong.empty();
                population = moved.population();
                last = moved.spent();
            }
            return OptionalLong.of((last + 2L * size - 1) / (2L * size));
        } catch (RuntimeException e) {
            // The kernel may be written for one target. If it is at fault, the run itself will say so.
            return OptionalLong.empty();
        }
    }

    @Override
    public Traits traits() {
        return traits;
    }

    @Override
    public int dimension() {
        return traits.dimension();
    }

    @Override
    public void draw(RandomStream random, Points into) {
        random.normals(into.values());
    }

    @Override
    public Optional<double[]> normalMean() {
        return Optional.of(new double[dimension()]);
    }

    @Override
    public void logDensity(Points points, double[] into) {
        Arrays.fill(into, -dimension() * Elementary.LOG_2PI / 2);
        Metropolis.addSquaredNorms(points, -0.5, into);
    }

    @Override
    public void gradient(Points points, Points into) {
        Arrays.setAll(into.values(), at -> -points.values()[at]);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        logDensity(points, logDensity);
        gradient(points, gradient);
    }

    @Override
    public void blockLogDensities(Points points, Points into) {
        Arrays.fill(into.values(), 0);
        for (int j = 0; j < dimension(); j++) {
            int block = j / traits.blockSize();
            for (int i = 0; i < points.size(); i++)
                into.set(i, block, into.get(i, block) - square(points.get(i, j)) / 2);
        }
    }
}
