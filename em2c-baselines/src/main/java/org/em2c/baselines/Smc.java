package org.em2c.baselines;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
import org.em2c.core.internal.numerics.Memory;
import org.jspecify.annotations.Nullable;

/**
 * Sequential Monte Carlo with adaptive tempering: take the next temperature that keeps the effective sample size,
 * resample, and move. It always runs to a budget. A small pilot run counts the temperatures, and the number of
 * particles and the steps at each temperature are sized from that count.
 *
 * @param kernel the kernel, or null to choose it from the target. Its steps are the fewest to plan for a temperature
 * @param particles N, or null to size it from the pilot
 * @param essTarget the share of N that each reweighting keeps as its effective sample size
 */
public record Smc(
        @Setting(
                help =
                        "The kernel; the budget sizes its steps. If not given, hmc with 4 leapfrogs, or rw where there is no gradient.")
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
    private static final int LARGEST_PILOT = 256;
    private static final int MOST_PARTICLES = 1_000_000;
    private static final long MOST_NUMBERS = 10_000_000;
    private static final int FEWEST_STEPS_IN_ALL = 50;

    @Override
    public Sample sample(Run run) {
        Kernel chosen = requireNonNull(sized(run.plan()).kernel);
        long budget = nominalCost(run.plan());
        Progress progress = new Progress(run);
        double[] ladder = pilot(run, chosen, budget / 10);
        long step = Costs.step(chosen);
        int size =
                particles == null ? size(run, chosen, (budget - run.spent()) / (ladder.length + 1) / step) : particles;

        Stage start = run.stage("particles", 0);
        SmcRun smc = new SmcRun(run, chosen, Population.draw(Tempered.of(run), run.start(), size, start), start);
        Runnable observer = () ->
                progress.reach(progress.spentShare(budget), smc.diagnostics(), () -> smc.draws(run.stage("report", 0)));
        boolean hurried = false;
        while (smc.beta() < 1) {
            long affordable = (budget - run.spent()) / size - Costs.reading(chosen);
            // Reweight, move and read once more: with less than that left, go to the target in one stride.
            hurried = affordable < Costs.reading(chosen) + 2 * step;
            smc.reweigh(hurried ? 0 : essTarget);
            if (smc.beta() < 1) {
                long allowance = (long) ((double) affordable / (temperaturesLeft(ladder, smc) + 2));
                smc.resample(size);
                smc.move(Math.max(1, (allowance - Costs.reading(chosen)) / step), observer);
            }
        }
        // The last moves are made on the draws themselves, as many as can be given a few steps each.
        long most = Math.max(size, Math.min(budget / 12, (budget - run.spent()) / 4) / step);
        int last = (int) Math.min(run.draws(), most);
        smc.resample(last);
        smc.move((budget - run.spent()) / last / step, observer);
        smc.spendRest(observer);

        Points draws = smc.draws(run.stage("draws", 0));
        progress.finish(smc.diagnostics(), draws);
        if (hurried)
            run.warn(
                    "The budget ran out before the last temperature, so the draws and log Z are unreliable. Raise the budget, or lower `particles`.");
        Tempered.warnIfInexact(run, chosen);
        return smc.sample(draws).withStatistic("particles", size);
    }

    /** Returns the temperatures of a small run. If its allowance ends first, they go on at their latest mean ratio. */
    private double[] pilot(Run run, Kernel chosen, long allowance) {
        int steps = Math.max(Costs.steps(chosen), 4);
        long each = Costs.product(steps, Costs.step(chosen)) + Costs.reading(chosen);
        int size = (int) Math.max(16, Math.min(LARGEST_PILOT, allowance / each / 200));
        SmcRun smc = new SmcRun(
                run,
                chosen,
                Starts.live(run, Tempered.of(run), size, Costs.entryValues(chosen)),
                run.stage("pilot", 0));
        List<Double> ladder = new ArrayList<>();
        while (true) {
            smc.reweigh(essTarget);
            ladder.add(smc.beta());
            if (smc.beta() == 1 || run.spent() + size * each > allowance) break;
            smc.resample(size);
            smc.move(steps, () -> {});
        }
        int known = ladder.size();
        int back = Math.min(known - 1, Math.max(1, known / 4));
        double ratio = back == 0 ? 2 : Math.max(1.005, pow(smc.beta() / ladder.get(known - 1 - back), 1.0 / back));
        for (double beta = smc.beta(); beta < 1; ) {
            beta = Math.min(1, beta * ratio);
            ladder.add(beta);
        }
        return ladder.stream().mapToDouble(Double::doubleValue).toArray();
    }

    /** Splits the steps that a temperature can have between more particles and longer moves. */
    private static int size(Run run, Kernel chosen, long stepsOfAll) {
        int dimension = run.target().traits().dimension();
        long steps = Math.max(
                Math.max(5, Costs.steps(chosen)), (long) (StrictMath.cbrt((double) stepsOfAll * dimension) / 4));
        long affordable = run.plan().budget().orElse(Long.MAX_VALUE) / (12 * Costs.step(chosen));
        return (int) Math.max(
                FEWEST_PARTICLES,
                Math.min(Math.min(stepsOfAll / steps, affordable), Math.min(MOST_PARTICLES, MOST_NUMBERS / dimension)));
    }

    /** Returns the pilot's count of temperatures ahead, scaled up if this run has so far needed more than the pilot. */
    private static double temperaturesLeft(double[] ladder, SmcRun smc) {
        int found = Arrays.binarySearch(ladder, smc.beta());
        int behind = found >= 0 ? found + 1 : -found - 1;
        return (ladder.length - behind) * Math.max(1, (smc.temperatures() + 5.0) / (behind + 5));
    }

    @Override
    public void check(Traits target) {
        Tempered.check(kernel, target);
    }

    @Override
    public Smc sized(Plan plan) {
        Kernel chosen = Tempered.kernelOrDefault(kernel, plan.traits());
        plan.requireBudget(Costs.product(
                Math.max(FEWEST_PARTICLES, particles == null ? 0 : particles),
                FEWEST_STEPS_IN_ALL,
                Costs.step(chosen) + Costs.reading(chosen)));
        if (particles != null) Memory.require(particles, plan.traits().dimension(), 3, "particles");
        return new Smc(chosen, particles, essTarget);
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
                Costs.product(
                        250,
                        particles == null ? FEWEST_PARTICLES : particles,
                        kernel == null ? 2 : Math.max(2, Costs.step(kernel)))));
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
