package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.sigmoid;

import java.util.Arrays;
import org.em2c.api.Cost;
import org.em2c.api.Density;
import org.em2c.api.ExactDraws;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.toolkit.Metropolis;
import org.em2c.core.toolkit.Weights;

/**
 * Compares a density with the draws and the normalising constant that are said to be its own. Both are on the unbounded
 * scale.
 */
final class DrawChecks {
    private static final int STEPS = 16;
    private static final int PILOT = 4000;
    private final Density density;
    private final ExactDraws exact;
    private final int size;

    DrawChecks(Density density, ExactDraws exact, int size) {
        this.density = density;
        this.exact = exact;
        this.size = size;
    }

    /** Only draws of the density itself are left in balance by Metropolis moves. */
    Outcome draws(double level, Stage stage) {
        Points pilot = stage.stage("pilot", 0).draw(exact, Math.min(size, PILOT));
        Population population = Population.draw(density, exact, size, stage.stage("draw", 0));
        Points before = population.points();
        double[] logDensity = population.collect(Particles::logDensity, stage);
        for (int i = 0; i < size; i++) {
            if (logDensity[i] == Double.NEGATIVE_INFINITY)
                return Outcome.failed(
                        "a draw is not finite, lies outside the bounds, or has a density of zero or NaN. Compare draw with logDensity");
        }
        double acceptance = population.move(new Jump(pilot), STEPS, stage.stage("move", 0));
        if (Arrays.equals(before.values(), population.points().values()))
            return Outcome.failed(
                    "Metropolis moves left every draw where it was. Look at whether draw fills every point it is given");
        Bins bins = new Bins(density, pilot);
        Balance balance = new Balance(bins);
        balance.add(bins.of(new Particles(density, before)), bins.of(population.particles()));
        Balance.Evidence evidence = balance.evidence();
        String score =
                "z = " + Outcome.brief(evidence.z()) + ", limit about " + Digits.significant(balance.limit(level), 2);
        return evidence.rejects(level)
                ? Outcome.failed(
                        "the draws do not follow the density. Under Metropolis moves, "
                                + balance.describe(evidence.feature()) + " (" + score
                                + "; a bounded coordinate is on its unbounded scale). Compare the scales and weights in draw with those in logDensity")
                : Outcome.passed(Digits.count(size) + " draws stayed in balance under Metropolis moves, "
                        + Math.round(100 * acceptance) + "% of them accepted (largest " + score + ")");
    }

    /**
     * Tests the identity of bridge sampling, E_p[q/(p + q)] = E_q[p/(p + q)], which holds for any normalised q if and
     * only if p is normalised. The terms are bounded, so the empirical Bernstein bound of Maurer and Pontil applies.
     */
    Outcome normalisation(double logZ, double level, Stage stage, String advice) {
        Proposal helper = Cells.fit(
                stage.stage("pilot", 0).draw(exact, Math.min(size, PILOT)),
                density.traits().blockSize(),
                1.1);
        double[] own = logRatios(exact, helper, stage.stage("own", 0));
        double[] other = logRatios(helper, helper, stage.stage("other", 0));
        double[] gaps = gaps(own, other, logZ);
        Moments gap = Moments.of(Points.wrap(1, gaps));
        double surprise = log(4 / level);
        double bound = gap.sd()[0] * Math.sqrt(2 * surprise / (size - 1)) + 14 * surprise / (3.0 * (size - 1));
        double estimate = solve(own, other, 0);
        if (!(Math.abs(gap.mean()[0]) <= bound)) {
            return Outcome.failed("the log of the density's integral is about " + Digits.significant(estimate, 6)
                    + ", not " + Digits.significant(logZ, 6) + ". " + advice);
        }
        double resolution = Math.max(solve(own, other, bound) - estimate, estimate - solve(own, other, -bound));
        return resolution < 1
                ? Outcome.passed("bridge sampling agrees with log Z = " + Digits.significant(logZ, 6)
                        + ", and would show an error of about " + Digits.significant(resolution, 2))
                : Outcome.skipped("no Gaussian mixture overlaps the density enough to tell log Z within 1");
    }

    private double[] logRatios(ExactDraws source, Proposal helper, Stage stage) {
        Population population = Population.draw(density, source, size, stage);
        return population.collect(
                particles -> {
                    double[] ratios = new double[particles.size()];
                    helper.logDensity(particles.points(), ratios);
                    for (int i = 0; i < ratios.length; i++)
                        ratios[i] = particles.logDensity()[i] - ratios[i];
                    return ratios;
                },
                stage);
    }

    private static double[] gaps(double[] own, double[] other, double logZ) {
        double[] gaps = new double[own.length];
        Arrays.setAll(gaps, i -> sigmoid(logZ - own[i]) - sigmoid(other[i] - logZ));
        return gaps;
    }

    /** Returns the log Z at which the mean gap, which grows with it, has a value. */
    private static double solve(double[] own, double[] other, double gap) {
        double middle = Arrays.stream(own).sorted().toArray()[own.length / 2];
        for (double width = 512; width > 1e-5; width /= 2)
            middle += Weights.sum(gaps(own, other, middle)) / own.length < gap ? width : -width;
        return middle;
    }

    /**
     * Metropolis steps along the difference of two pilot draws, in all coordinates or in one or two neighbours. A whole
     * difference hops between modes, and a shrunken one fits any scale.
     */
    private record Jump(Points pilot) implements Kernel {
        @Override
        public double move(Particles particles, int steps, RandomStream random) {
            int d = pilot.dimension();
            double acceptance = 0;
            for (int step = 0; step < steps; step++) {
                Points proposal = particles.points().copy();
                for (int i = 0; i < proposal.size(); i++) {
                    int a = random.index(pilot.size());
                    int b = random.index(pilot.size());
                    double scale = random.index(2) == 0 ? 1 : exp(-5 * random.uniform());
                    int width = random.index(2) == 0 ? d : 1 + random.index(2);
                    int from = width == d ? 0 : random.index(d);
                    for (int j = from; j < Math.min(d, from + width); j++)
                        proposal.set(i, j, proposal.get(i, j) + scale * (pilot.get(a, j) - pilot.get(b, j)));
                }
                Particles proposed = particles.at(proposal);
                double[] logRatio = proposed.logDensity().clone();
                double[] current = particles.logDensity();
                for (int i = 0; i < logRatio.length; i++) logRatio[i] -= current[i];
                boolean[] accepted = new boolean[logRatio.length];
                acceptance += Metropolis.decide(logRatio, random, accepted);
                particles.accept(proposed, accepted);
            }
            return acceptance / steps / particles.size();
        }

        @Override
        public Cost cost() {
            return new Cost(1, 0);
        }

        @Override
        public boolean isInvariant() {
            return true;
        }
    }
}
