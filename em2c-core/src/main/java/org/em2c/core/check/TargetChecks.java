package org.em2c.core.check;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.em2c.api.DerivedQuantities;
import org.em2c.api.Differentiable;
import org.em2c.api.ExactDraws;
import org.em2c.api.IndependentBlocks;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownModes;
import org.em2c.api.KnownPrior;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.core.Proposals;
import org.em2c.core.internal.run.GradientCheck;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.internal.run.Posterior;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.internal.text.Hash;
import org.em2c.core.result.Estimates;
import org.em2c.core.toolkit.Weights;

/** Checks each ability that a target declares against its density. */
final class TargetChecks {
    private static final int POINTS = 40;
    private static final int GROUP = 5;
    private final Target target;
    private final Examination examination;
    /** Draws of the start, then any exact draws, in the target's own coordinates. */
    private final List<Points> places = new ArrayList<>();

    TargetChecks(Target target, Examination examination) {
        this.target = target;
        this.examination = examination;
    }

    void run() {
        if (!examination.check("density", this::density)) return;
        examination.checkDeterminism(this::digest);
        examination.check(
                "gradient",
                () -> target instanceof Differentiable smooth ? gradient(smooth) : Outcome.skipped("it has none"));
        examination.check(
                "blocks",
                () -> target instanceof IndependentBlocks blocks
                        ? blocks(blocks)
                        : Outcome.skipped("it declares none"));
        if (target instanceof KnownPrior known)
            examination.check("prior", () -> SpaceChecks.prior(known, examination.serial("prior")));
        if (!Space.of(target).circles().isEmpty())
            examination.check("periodic", () -> SpaceChecks.periodic(target, places.get(0)));
        if (target instanceof DerivedQuantities derived
                && !derived.derivedNames().isEmpty())
            examination.check("derived", () -> SpaceChecks.derived(derived, places.get(0)));
        examination.check(
                "draws",
                () -> target instanceof ExactDraws exact
                        ? drawChecks(exact).draws(Examination.LEVEL, examination.serial("draws"))
                        : Outcome.skipped("it has no exact draws"));
        examination.check(
                "log Z",
                () -> target instanceof KnownLogZ known ? logZ(known.logZ()) : Outcome.skipped("it declares none"));
        examination.check(
                "modes",
                () -> target instanceof KnownModes modes && target instanceof ExactDraws exact
                        ? modes(modes, exact)
                        : Outcome.skipped("it needs known modes and exact draws"));
    }

    private Proposal start() {
        return Job.start(target.start(), target, Proposals::load);
    }

    private Meter meter() {
        return new Meter(target, Long.MAX_VALUE);
    }

    private int size() {
        return (int) clamp(1e6 / target.dimension(), 200, 20_000);
    }

    private double[] logDensity(Points points) {
        double[] values = new double[points.size()];
        target.logDensity(points.copy(), values);
        return values;
    }

    private Outcome density() {
        Job.check(target);
        places.add(Space.of(target).toUser(examination.serial("start").draw(start(), POINTS)));
        if (target instanceof ExactDraws exact)
            places.add(examination.serial("exact").draw(exact, POINTS));
        Points points = Points.concat(places);
        Meter meter = meter();
        meter.logDensity(Space.of(target).toUnbounded(points), new double[points.size()]);
        if (!meter.reading().foundMass())
            return Outcome.failed("the log density is -Infinity or NaN at all " + points.size()
                    + " points tried. Let start() return a place where it has mass");
        double[] together = logDensity(points);
        for (int i = 0; i < points.size(); i++) {
            double[] alone = logDensity(points.slice(i, 1));
            if (!Agreement.holds(alone, new double[] {together[i]})) {
                return Outcome.failed("at " + Digits.point(points.point(i)) + " the log density is " + together[i]
                        + " in a batch and " + alone[0]
                        + " alone. It must depend on the point only. Read points with get(point, coordinate)");
            }
        }
        return Outcome.passed("the same alone and in a batch at " + points.size() + " points");
    }

    private String digest(Stage stage) {
        Population population = Population.draw(meter(), start(), Math.min(size(), 512), stage);
        String digest = Hash.of(Points.wrap(1, population.collect(Particles::logDensity, stage)));
        if (target instanceof Differentiable) {
            population.evaluate(Set.of(Quantity.GRADIENT), stage);
            digest += Hash.of(Points.concat(
                    population.chunks().stream().map(Particles::gradient).toList()));
        }
        return digest + (target instanceof ExactDraws exact ? Hash.of(stage.draw(exact, population.size())) : "");
    }

    private Outcome gradient(Differentiable smooth) {
        Points points = Points.concat(
                places.stream().map(place -> place.slice(0, POINTS / 2)).toList());
        for (int from = 0; from < points.size(); from += GROUP) {
            Optional<String> problem = GradientCheck.problem(smooth, points.slice(from, GROUP));
            if (problem.isPresent())
                return Outcome.failed(problem.get() + ". Look at the signs and factors of that derivative");
        }
        double[] logDensity = new double[points.size()];
        Points both = new Points(points.dimension(), points.size());
        Points alone = new Points(points.dimension(), points.size());
        smooth.logDensityAndGradient(points.copy(), logDensity, both);
        smooth.gradient(points.copy(), alone);
        int[] alive = IntStream.range(0, points.size())
                .filter(i -> Double.isFinite(logDensity[i]))
                .toArray();
        return Agreement.holds(logDensity, logDensity(points))
                        && Agreement.holds(
                                both.select(alive).values(), alone.select(alive).values())
                ? Outcome.passed("agrees with finite differences at " + alive.length + " points")
                : Outcome.failed(
                        "logDensityAndGradient disagrees with logDensity or with gradient. All three must give the same numbers");
    }

    private Outcome blocks(IndependentBlocks declared) {
        Points points = Points.concat(places);
        int width = declared.blockSize();
        Points blocks = blockValues(declared, points);
        double[] sums = IntStream.range(0, points.size())
                .mapToDouble(i -> Weights.sum(blocks.point(i)))
                .toArray();
        if (!Agreement.holds(sums, logDensity(points)))
            return Outcome.failed(
                    "the blocks do not sum to the log density. Look for a constant or a term that blockLogDensities leaves out");
        Points others = points.select(IntStream.range(0, points.size())
                .map(i -> (i + 1) % points.size())
                .toArray());
        for (int b = 0; b < blocks.dimension(); b += 1 + blocks.dimension() / 100) {
            Points mixed = others.copy();
            int from = b * width * points.size();
            System.arraycopy(points.values(), from, mixed.values(), from, width * points.size());
            if (!Agreement.holds(blockValues(declared, mixed).coordinate(b), blocks.coordinate(b))) {
                return Outcome.failed("block " + (b + 1)
                        + " changes with coordinates outside it. Look at blockSize, or do not declare blocks");
            }
        }
        return Outcome.passed(blocks.dimension() + " of size " + width
                + ": they sum to the whole, and each depends on its own coordinates alone");
    }

    private static Points blockValues(IndependentBlocks declared, Points points) {
        Points blocks = new Points(points.dimension() / declared.blockSize(), points.size());
        declared.blockLogDensities(points.copy(), blocks);
        return blocks;
    }

    private DrawChecks drawChecks(ExactDraws exact) {
        return new DrawChecks(meter(), new UnboundedDraws(exact, Space.of(target)), size());
    }

    private Outcome logZ(double declared) {
        String advice = "Look at the constants in logDensity and logZ";
        Stage stage = examination.serial("log Z");
        if (target instanceof ExactDraws exact)
            return drawChecks(exact).normalisation(declared, Examination.LEVEL, stage, advice);
        Estimates estimates = importanceSample(stage);
        Double shape = estimates.paretoK();
        if (requireNonNull(estimates.ess()) < 1000 || (shape != null && shape > 0.7))
            return Outcome.skipped("it has no exact draws, and importance sampling from its start is not reliable");
        double estimate = requireNonNull(estimates.logZ());
        double allowed = 6 * requireNonNull(estimates.logZError()) + 0.05;
        String found = "importance sampling gives " + Digits.significant(estimate, 6) + " for the declared "
                + Digits.significant(declared, 6) + " (allowed error " + Digits.significant(allowed, 2)
                + ", assuming that the start covers every mode)";
        return Math.abs(estimate - declared) <= allowed
                ? Outcome.passed(found)
                : Outcome.failed(found + ". " + advice + ", or widen start()");
    }

    /** Adapts a mixture to the target by tempered weights, and weighs its last draws. */
    private Estimates importanceSample(Stage root) {
        Meter meter = meter();
        Proposal proposal = start();
        for (int round = 0; ; round++) {
            Stage stage = root.stage("round", round);
            Population population = Population.draw(meter, proposal, size(), stage);
            double[] logWeights = population.logRatios(proposal, stage);
            Points points = population.points();
            if (round == 8) return new Posterior(Sample.of(points).withWeights(points, logWeights)).estimates();
            double[] weights = Weights.normalised(logWeights, Weights.largestExponent(logWeights, 1, 0.2));
            RandomStream random = stage.stage("resample", 0).random(0);
            proposal = Cells.fit(
                    points.select(
                            Weights.shuffled(Weights.systematic(weights, Math.max(200, size() / 5), random), random)),
                    meter.traits().blockSize(),
                    2);
        }
    }

    /** Chernoff's bound: a share q of n draws has a chance of at most exp(−n KL(q, p)) on either side of its mass p. */
    private Outcome modes(KnownModes modes, ExactDraws exact) {
        double[] masses = modes.modeMasses();
        double[] shares = modes.modeShares(examination.serial("modes").draw(exact, size()));
        if (masses.length != shares.length)
            return Outcome.failed("modeMasses has " + masses.length + " entries, and modeShares " + shares.length);
        for (int k = 0; k < masses.length; k++) {
            double divergence = entropy(shares[k], masses[k]) + entropy(1 - shares[k], 1 - masses[k]);
            if (!(size() * divergence <= log(2 * masses.length / Examination.LEVEL))) {
                return Outcome.failed("mode " + (k + 1) + " holds " + Outcome.brief(shares[k])
                        + " of the exact draws, and declares " + Outcome.brief(masses[k])
                        + ". Look at the order of the modes in modeMasses and modeShares");
            }
        }
        return Outcome.passed("exact draws fall in the " + masses.length + " modes as declared");
    }

    private static double entropy(double share, double mass) {
        return share < 1e-12 ? 0 : share * log(share / mass);
    }
}
