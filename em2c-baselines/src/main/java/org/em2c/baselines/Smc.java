package org.em2c.baselines;

import static org.em2c.core.toolkit.PortableMath.log;

import java.util.OptionalLong;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Plan;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Sizing;
import org.em2c.core.toolkit.Tempered;
import org.jspecify.annotations.Nullable;

/**
 * Sequential Monte Carlo with adaptive tempering: take the next temperature that keeps the effective sample size,
 * resample, learn a metric from the particles, and move them until they have mixed. It always runs to a budget. A pilot
 * run measures what mixing costs along the path, and the number of particles is sized from that.
 *
 * @param kernel the kernel, or null to choose it from the target. Its steps are the fewest to plan for a temperature
 * @param particles N, or null to size it from the pilot
 * @param essTarget the share of N that each reweighting keeps as its effective sample size
 */
public record Smc(
        @Setting(
                help =
                        "The kernel; it moves until the particles have mixed. If not given, hmc with 4 leapfrogs, or rw where there is no gradient.")
        @Nullable
        Kernel kernel,

        @Setting(help = "Particles N. If not given, a pilot run sizes it to the budget.", min = 2, max = Limits.POINTS)
        @Nullable
        Integer particles,

        @Setting(
                help = "Effective sample size after each reweighting, as a share of N.",
                byDefault = "0.8",
                above = 0,
                max = 0.999)
        double essTarget)
        implements Sampler {
    private static final int FEWEST_PARTICLES = 64;
    private static final int MOST_PARTICLES = 1_000_000;
    private static final long MOST_NUMBERS = 10_000_000;
    private static final int FEWEST_STEPS_IN_ALL = 50;

    /**
     * Beyond so many particles a budget goes equally to more of them and to longer moves, against mixing too slow to
     * measure.
     */
    private static final double AMPLE_PARTICLES = 1000;

    /** The share of the budget that is kept for the last moves, which are made on the draws themselves. */
    private static final double LAST_MOVES = 0.15;

    /** A temperature spends between these multiples of its share, as its mixing calls for. */
    private static final double LEAST_SHARE = 0.7;

    private static final double MOST_SHARE = 1.4;

    @Override
    public Sample sample(Run run) {
        KernelCost cost = Tempering.cost(kernel, run.plan().traits());
        long budget = nominalCost(run.plan());
        Progress progress = new Progress(run);
        Pilot pilot = Pilot.survey(run, cost, budget);
        double[] ahead = costsAhead(pilot, cost);
        long reserve = (long) (LAST_MOVES * (double) budget);
        int size =
                particles == null ? size(run, cost, (double) (budget - run.spent() - reserve) / ahead[0]) : particles;

        Stage start = run.stage("particles", 0);
        Tempered target = Tempered.of(run);
        SmcPass pass = new SmcPass(run, cost, Population.draw(target, target.reference(), size, start), start);
        pass.mover().restore(pilot.rungs().get(0).tuning());
        Runnable observer = () -> progress.reach(
                progress.spentShare(budget), pass::diagnostics, () -> pass.draws(run.stage("report", 0)));
        boolean hurried = false;
        while (pass.beta() < 1) {
            long left = budget - run.spent() - (long) size * cost.reading();
            // Reweight, move and read once more: with less than that left, go to the target in one stride.
            hurried = pass.mover().affordable(size, left - (long) size * (cost.reading() + cost.entry())) < 2;
            pass.reweigh(hurried ? 0 : essTarget);
            if (pass.beta() < 1) {
                pass.resample(size);
                double share = (double) Math.max(left - reserve, left / 2) * shareOfRest(pilot, ahead, pass, cost);
                pass.mix((long) (LEAST_SHARE * share), (long) (MOST_SHARE * share));
                observer.run();
            }
        }
        pass.resample(lastSize(run, pass, cost, pilot));
        pass.finish(observer);

        Points draws = pass.draws(run.stage("draws", 0));
        progress.finish(pass.diagnostics(), draws);
        if (hurried)
            run.warn(
                    "The budget ran out before the last temperature, so the draws and log Z are unreliable. Raise the budget, or lower `particles`.");
        Tempering.warnIfInexact(run, cost.kernel());
        return pass.sample(draws).withStatistic("particles", size);
    }

    /** Returns what one particle is expected to cost from each of the pilot's rungs on. */
    private double[] costsAhead(Pilot pilot, KernelCost cost) {
        double[] ahead = new double[pilot.rungs().size() + 1];
        for (int k = ahead.length - 2; k >= 0; k--)
            ahead[k] = ahead[k + 1] + perRung() * mixingCost(pilot.rungs().get(k), cost);
        return ahead;
    }

    /** Returns the temperatures for each of the pilot's. A step's length goes as the root of the ESS's log loss. */
    private double perRung() {
        return Math.sqrt(log(Pilot.ESS) / log(essTarget));
    }

    private static double mixingCost(Pilot.Rung rung, KernelCost cost) {
        return Math.max(cost.steps(), rung.steps()) * rung.stepCost() + cost.reading();
    }

    /** Returns this temperature's share of the rest, which is less if this pass has needed more than the pilot did. */
    private double shareOfRest(Pilot pilot, double[] ahead, SmcPass pass, KernelCost cost) {
        int k = pilot.indexOf(pass.beta());
        double overrun = Math.max(1, (pass.temperatures() + 5.0) / (perRung() * (k + 1) + 5));
        double here = mixingCost(pilot.rungs().get(k), cost);
        return here / (overrun * (here + ahead[k]));
    }

    private static int size(Run run, KernelCost cost, double affordable) {
        Traits traits = run.plan().traits();
        double most = Math.min(
                Math.min(MOST_PARTICLES, (double) MOST_NUMBERS / traits.dimension()),
                (double) run.remaining() / (12 * cost.step()));
        return (int) Math.max(
                Tempering.fewestParticles(FEWEST_PARTICLES, cost.kernel(), traits),
                Math.min(Math.min(affordable, Math.sqrt(AMPLE_PARTICLES * affordable)), most));
    }

    /** The last moves are made on as many of the draws as they can mix. */
    private static int lastSize(Run run, SmcPass pass, KernelCost cost, Pilot pilot) {
        double each = Math.max(
                4 * pass.mover().stepCost(),
                mixingCost(pilot.rungs().get(pilot.rungs().size() - 1), cost));
        double most = Math.max(
                pass.size(),
                Math.min(
                        (double) run.remaining() / each,
                        (double) run.plan().budget().orElse(Long.MAX_VALUE)
                                / (12 * pass.mover().stepCost())));
        return (int) Math.max(cost.kernel().fewestWalkers(run.plan().traits()), Math.min(run.draws(), most));
    }

    @Override
    public void check(Traits target) {
        Tempering.check(kernel, target, particles, "particles");
    }

    @Override
    public Smc sized(Plan plan) {
        KernelCost cost = Tempering.cost(kernel, plan.traits());
        int fewest = Tempering.fewestParticles(FEWEST_PARTICLES, cost.kernel(), plan.traits());
        plan.requireBudget(Sizing.product(
                Math.max(fewest, particles == null ? 0 : particles),
                Math.max(FEWEST_STEPS_IN_ALL, 10L * cost.steps()),
                cost.step() + cost.reading()));
        if (particles != null) Sizing.requireMemory(particles, plan.traits(), "particles");
        return new Smc(cost.kernel(), particles, essTarget);
    }

    /** Returns the budget: the particles and steps in N Σ (n_l c + 1) are chosen during the run to equal it. */
    @Override
    public long nominalCost(Plan plan) {
        return plan.budget().orElseGet(() -> defaultBudget().orElseThrow());
    }

    @Override
    public OptionalLong defaultBudget() {
        return OptionalLong.of(Math.max(
                1_000_000,
                Sizing.product(
                        250,
                        particles == null ? FEWEST_PARTICLES : particles,
                        kernel == null
                                ? 2
                                : Math.max(
                                        2,
                                        Tempering.cost(kernel, new Traits(2, true, 2))
                                                .step()))));
    }

    @Override
    public int defaultDraws() {
        return particles == null ? Sampler.super.defaultDraws() : particles;
    }

    /** Registers the sampler. */
    public static final class Plugin extends SamplerProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("smc", "Sequential Monte Carlo with adaptive tempering and any kernel. Gives log Z.", Smc.class);
        }
    }
}
