package org.em2c.baselines;

import static java.util.Objects.requireNonNull;

import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Plan;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Sizing;
import org.jspecify.annotations.Nullable;

/**
 * Annealed importance sampling. At each temperature the particles are reweighted and then moved. The draws are a
 * resample by the final weights. The temperatures are β_l = (l/L)^power, or are placed by a pilot run, densest where
 * the target changes fast and the kernel mixes slowly. An open step size and the metric follow all particles, so one
 * particle's pull on its own kernel, and with it the bias of log Z, is of order 1/N.
 *
 * @param kernel the move at each temperature, or null to choose it from the target
 * @param particles N, or null to choose it
 * @param temperatures L, or null to choose it. A budget sizes this
 * @param power the shape of the schedule, or 0 to choose the schedule
 */
public record Ais(
        @Setting(
                help =
                        "The move at each temperature. If not given, hmc with 4 leapfrogs, or rw where there is no gradient.")
        @Nullable
        Kernel kernel,

        @Setting(
                help =
                        "Particles N. If not given, the number of draws, or fewer if the budget leaves too few temperatures.",
                min = 1,
                max = Limits.POINTS)
        @Nullable
        Integer particles,

        @Setting(
                help = "Temperatures L after the start. A budget sizes this; without one, the default is 200.",
                min = 1,
                max = Limits.BUDGET)
        @Nullable
        Long temperatures,

        @Setting(
                help =
                        "Temperature l is (l/L) to this power; the paper's is 1. With 0 a pilot run places them, or it is 2 if temperatures is given or there is no budget.",
                byDefault = "0",
                min = 0,
                max = 20)
        double power)
        implements Sampler {
    private static final long USUAL_TEMPERATURES = 200;
    private static final double USUAL_POWER = 2;
    private static final int TEMPERATURES_PER_DIMENSION = 12;
    private static final int FEWEST_PARTICLES = 100;

    /** A pilot is worth its cost only where the budget pays for this many moves of the particles. */
    private static final int MOVES_FOR_PILOT = 100;

    @Override
    public Sample sample(Run run) {
        Ais sized = sized(run.plan());
        KernelCost cost = Tempering.cost(kernel, run.plan().traits());
        if (sized.power > 0) {
            int size = requireNonNull(sized.particles);
            long levels = requireNonNull(sized.temperatures);
            return new AisRun(
                            run,
                            cost,
                            size,
                            Schedule.ofPower(levels, sized.power),
                            sizing(cost, size).cost(levels))
                    .sample();
        }
        Pilot pilot = Pilot.survey(run, cost, nominalCost(run.plan()));
        double wanted = (double) run.remaining() / Schedule.costOfUnitVariance(pilot, cost);
        int size = particles != null
                ? particles
                : (int) Math.max(
                        fewestParticles(run.plan(), cost),
                        Math.min(
                                run.draws(),
                                Math.min(
                                        wanted,
                                        (double) run.remaining()
                                                / (double) sizing(cost, 1).cost(MOVES_FOR_PILOT / 2))));
        Schedule schedule = Schedule.ofPilot(pilot, cost, (double) run.remaining() / size - cost.entry());
        return new AisRun(run, cost, size, schedule, nominalCost(run.plan())).sample();
    }

    @Override
    public void check(Traits target) {
        Tempering.check(kernel, target, particles, "particles");
    }

    @Override
    public Ais sized(Plan plan) {
        KernelCost cost = Tempering.cost(kernel, plan.traits());
        int size = particles == null ? size(plan, cost) : particles;
        Sizing.requireMemory(size, plan.traits(), "particles");
        int fewest = Math.max(
                particles == null ? fewestParticles(plan, cost) : particles,
                Pilot.particles(cost.kernel(), plan.traits()));
        if (power == 0
                && temperatures == null
                && plan.budget().orElse(0) >= sizing(cost, fewest).cost(MOVES_FOR_PILOT))
            return new Ais(cost.kernel(), particles, null, 0);
        long levels = plan.budget().isPresent()
                ? sizing(cost, size).fit(plan, temperatures, 1)
                : temperatures == null ? USUAL_TEMPERATURES : temperatures;
        return new Ais(cost.kernel(), size, levels, power == 0 ? USUAL_POWER : power);
    }

    /** Returns N L (n c + 1), or the budget where a pilot run places the temperatures. */
    @Override
    public long nominalCost(Plan plan) {
        Ais sized = kernel == null || particles == null || temperatures == null ? sized(plan) : this;
        if (sized.temperatures == null) return plan.budget().orElseThrow();
        return Sizing.product(
                sized.temperatures,
                sizing(Tempering.cost(kernel, plan.traits()), requireNonNull(sized.particles))
                        .nominal());
    }

    @Override
    public int defaultDraws() {
        return particles == null ? Sampler.super.defaultDraws() : particles;
    }

    /**
     * The variance of the log weights grows as d/L, so in many dimensions temperatures are worth more than particles.
     */
    private static int size(Plan plan, KernelCost cost) {
        long each = Sizing.product(
                TEMPERATURES_PER_DIMENSION,
                plan.traits().dimension(),
                sizing(cost, 1).nominal());
        return (int) Math.max(
                fewestParticles(plan, cost),
                Math.min(plan.draws(), plan.budget().orElse(Long.MAX_VALUE) / each));
    }

    private static int fewestParticles(Plan plan, KernelCost cost) {
        return Tempering.fewestParticles(Math.min(plan.draws(), FEWEST_PARTICLES), cost.kernel(), plan.traits());
    }

    /** The density is not read after the last move. */
    private static Sizing sizing(KernelCost cost, int size) {
        long move = Sizing.product(cost.steps(), cost.step());
        return new Sizing(
                (long) size * (cost.entry() - cost.reading()),
                Sizing.product(size, move + cost.reading()),
                Sizing.product(size, move + 1));
    }

    /** Registers the sampler. */
    public static final class Plugin extends SamplerProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("ais", "Annealed importance sampling with any kernel. Gives log Z.", Ais.class);
        }
    }
}
