package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.numerics.Elementary;
import org.em2c.core.internal.numerics.Metropolis;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * The local move, which leaves the target invariant. Each particle is given to a component, and turns by an angle about
 * the origin of that component's latent space. With a gradient this is Hamiltonian Monte Carlo whose Gaussian part is
 * solved exactly; without one it is the preconditioned Crank–Nicolson step.
 */
public final class LatentMove {
    private static final int CHUNK = 64;
    private static final int LEAPS = 3;

    private final Density target;
    private final AutoregressiveMixture mixture;
    private final int label;
    private final AutoregressiveGaussian component;
    private final RandomStream random;
    private final List<Points> visited = new ArrayList<>();
    private double angle;
    /** The mean over particles of the number of independent draws that the moves are worth. */
    private double renewal;

    /** The places that the particles visited in the later moves, and the angle to start from next time. */
    public record Result(WeightedSample sample, double angle) {}

    private LatentMove(Density target, AutoregressiveMixture mixture, int label, double angle, RandomStream random) {
        this.target = target;
        this.mixture = mixture;
        this.label = label;
        this.angle = angle;
        this.random = random;
        component = mixture.components().get(label);
    }

    /** Returns the units that one particle spends. */
    public static int cost(Traits target) {
        return target.hasGradient() ? 1 + moves(target) * (LEAPS + 1) : moves(target);
    }

    private static int moves(Traits target) {
        return target.hasGradient() ? 3 : 9;
    }

    /** Moves particles that carry their density, and that are worth {@code effective} independent ones. */
    public static Result run(
            Population particles, double effective, AutoregressiveMixture mixture, double angle, Stage stage) {
        Density target = particles.chunks().get(0).target();
        double[][] x = Rows.of(particles.points());
        double[][] heights = {particles.collect(Particles::logDensity, stage)};
        int[] labels = mixture.labels(x, stage.stage("label", 0));
        List<int[]> chunks = new ArrayList<>();
        for (int[] members : Rows.byLabel(labels, mixture.size())) {
            for (int from = 0; from < members.length; from += CHUNK)
                chunks.add(Arrays.copyOfRange(members, from, Math.min(members.length, from + CHUNK)));
        }
        List<LatentMove> done = stage.map(chunks.size(), c -> {
            LatentMove move = new LatentMove(target, mixture, labels[chunks.get(c)[0]], angle, stage.random(c));
            move.run(Rows.select(x, chunks.get(c)), Rows.select(heights, chunks.get(c))[0], moves(target.traits()));
            return move;
        });
        double logAngle = 0, renewed = 0;
        for (int c = 0; c < chunks.size(); c++) {
            logAngle += log(done.get(c).angle) * chunks.get(c).length / labels.length;
            renewed += done.get(c).renewal * chunks.get(c).length;
        }
        WeightedSample sample = WeightedSample.of(Rows.of(Points.concat(
                done.stream().flatMap(move -> move.visited.stream()).toList())));
        return new Result(
                new WeightedSample(
                        sample.x(),
                        sample.weights(),
                        Math.min(sample.size(), Math.min(effective, labels.length) + renewed)),
                exp(logAngle));
    }

    private void run(double[][] start, double[] heights, int moves) {
        int size = heights.length;
        int d = start.length;
        boolean guided = target.traits().hasGradient();
        AutoregressiveGaussian.Image latent = component.toLatent(start);
        double[][] x = start;
        double[][] z = latent.rows();
        double[] level = level(x, heights, latent.logVolume());
        double[][] force = guided ? force(x, z) : z;
        for (int move = 0; move < moves; move++) {
            double[] angles = new double[size];
            Arrays.setAll(angles, i -> angle * (0.4 + 0.8 * random.uniform()));
            double[][] velocity = Rows.normals(d, size, random);
            double[] logRatio = VectorOps.scaled(Rows.squaredNorms(velocity), 0, 0.5);
            double[][] nextZ = Rows.slice(z, 0, size);
            double[][] nextForce = force;
            AutoregressiveGaussian.Image next = latent;
            for (int leap = 0; leap < (guided ? LEAPS : 1); leap++) {
                if (guided) kick(velocity, nextForce, angles);
                turn(nextZ, velocity, angles);
                next = component.fromLatent(nextZ);
                if (guided) {
                    nextForce = force(next.rows(), nextZ);
                    kick(velocity, nextForce, angles);
                }
            }
            double[] nextHeights = new double[size];
            target.logDensity(Rows.points(next.rows()), nextHeights);
            double[] nextLevel = level(next.rows(), nextHeights, next.logVolume());
            VectorOps.add(logRatio, -0.5, Rows.squaredNorms(velocity));
            for (int i = 0; i < size; i++) logRatio[i] += nextLevel[i] - level[i];
            boolean[] accepted = new boolean[size];
            double rate = Metropolis.decide(logRatio, random, accepted) / size;
            copy(accepted, next.rows(), x);
            copy(accepted, nextZ, z);
            copy(accepted, new double[][] {nextLevel}, new double[][] {level});
            if (guided) copy(accepted, nextForce, force);
            if (move >= moves / 3) {
                visited.add(Rows.points(x));
                renewal += rate * Math.min(1, square(0.8 * angle * (guided ? LEAPS : 1))) / 3;
            }
            angle = clamp(angle * exp(2 * (rate - (guided ? 0.65 : 0.3))), 1e-4, guided ? 0.7 : 1.5);
        }
    }

    /** Returns the log density in latent space of the component's share of the target. */
    private double[] level(double[][] x, double[] heights, double[] logVolume) {
        double[] level =
                Arrays.stream(mixture.shares(x)[label]).map(Elementary::log).toArray();
        VectorOps.add(level, 1, heights);
        VectorOps.add(level, 1, logVolume);
        return level;
    }

    /** Returns the gradient of the log of the target over the standard normal, capped so that no path flies off. */
    private double[][] force(double[][] x, double[][] z) {
        Points gradient = new Points(x.length, x[0].length);
        target.gradient(Rows.points(x), gradient);
        double[][] force = component.pullBack(x, z, Rows.of(gradient));
        for (int j = 0; j < z.length; j++) {
            for (int i = 0; i < z[j].length; i++)
                force[j][i] = Double.isNaN(force[j][i]) ? 0 : clamp(force[j][i] + z[j][i], -100, 100);
        }
        return force;
    }

    private static void kick(double[][] velocity, double[][] force, double[] angles) {
        for (int j = 0; j < force.length; j++) VectorOps.add(velocity[j], 0.5, VectorOps.product(force[j], angles));
    }

    /** Rotates by 2 atan(angle / 2), which is about the angle and needs no trigonometry. */
    private static void turn(double[][] z, double[][] velocity, double[] angles) {
        for (int j = 0; j < z.length; j++) {
            for (int i = 0; i < angles.length; i++) {
                double sine = angles[i] / (1 + angles[i] * angles[i] / 4);
                double cosine = 1 - sine * angles[i] / 2;
                double before = z[j][i];
                z[j][i] = cosine * before + sine * velocity[j][i];
                velocity[j][i] = cosine * velocity[j][i] - sine * before;
            }
        }
    }

    private static void copy(boolean[] accepted, double[][] from, double[][] into) {
        for (int j = 0; j < from.length; j++) {
            for (int i = 0; i < accepted.length; i++) into[j][i] = accepted[i] ? from[j][i] : into[j][i];
        }
    }
}
