package org.em2c.baselines;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Limits;
import org.em2c.api.Plan;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.core.toolkit.Sizing;
import org.jspecify.annotations.Nullable;

/**
 * Diffusive Gibbs sampling. A sweep adds noise to the state, tries a jump to a fresh guess at the state from the noisy
 * one, and takes MALA steps on the state given the noisy one. An iteration makes its sweeps at each noise level in
 * turn.
 *
 * @param chains the number of chains, or null to choose it
 * @param iterations iterations of each chain, warm-up included, or null to choose them. A budget sizes this
 * @param warmup iterations that give no draws, or null for half
 * @param levels T_α, the number of noise levels
 * @param alphaMin α at the first level
 * @param alphaMax α at the last level
 * @param sweeps sweeps at each level. It is lowered if a budget cannot pay for one iteration for each draw
 * @param langevinSteps n_LD, the MALA steps in a sweep
 * @param stepSize γ, or null to adapt it
 */
public record Digs(
        @Setting(
                help = "Independent chains. If not given, 4 to 32, as the budget and the draws allow.",
                min = 1,
                max = Limits.POINTS)
        @Nullable
        Integer chains,

        @Setting(
                help = "Passes of each chain over all levels, warm-up included. A budget sizes this.",
                min = 1,
                max = Limits.BUDGET)
        @Nullable
        Long iterations,

        @Setting(
                help = "Iterations that give no draws, and adapt an open step size. If not given, half of them.",
                min = 0,
                max = Limits.BUDGET)
        @Nullable
        Long warmup,

        @Setting(help = "Noise levels, evenly spaced from alphaMin to alphaMax.", byDefault = "4", min = 1, max = 1000)
        int levels,

        @Setting(
                help = "Share α of the state that the noisiest level keeps.",
                byDefault = "0.1",
                min = 1e-9,
                max = 0.999999)
        double alphaMin,

        @Setting(
                help = "Share α of the state that the last level keeps.",
                byDefault = "0.9",
                min = 1e-9,
                max = 0.999999)
        double alphaMax,

        @Setting(
                help = "Gibbs sweeps at each level. A budget that is too small for them lowers this.",
                byDefault = "1",
                min = 1,
                max = Limits.STEPS)
        int sweeps,

        @Setting(help = "MALA steps in a sweep.", byDefault = "2", min = 1, max = Limits.STEPS)
        int langevinSteps,

        @Setting(
                help =
                        "MALA's step size γ at every level. If not given, it is adapted, and shortened where there is less noise.",
                above = 0)
        @Nullable
        Double stepSize)
        implements Sampler {
    /** Refuses levels in the wrong order. */
    public Digs {
        if (alphaMin > alphaMax)
            throw new InvalidInputException("alphaMin", "must not exceed alphaMax, which is " + alphaMax);
    }

    @Override
    public Sample sample(Run run) {
        Digs sized = sized(run.plan());
        return sized.chain(sized.sweeps).sample(run);
    }

    @Override
    public void check(Traits target) {
        chain(sweeps).check(target);
    }

    @Override
    public Digs sized(Plan plan) {
        int count = sweeps;
        if (plan.budget().isPresent()
                && chain(sweeps).leastBudget(plan) > plan.budget().getAsLong()) {
            int tooMany = sweeps;
            count = 1;
            while (tooMany - count > 1) {
                int middle = (count + tooMany) / 2;
                if (chain(middle).leastBudget(plan) <= plan.budget().getAsLong()) count = middle;
                else tooMany = middle;
            }
        }
        Chain chain = chain(count).sized(plan);
        return new Digs(
                chain.chains(),
                chain.iterations(),
                chain.warmup(),
                levels,
                alphaMin,
                alphaMax,
                count,
                langevinSteps,
                stepSize);
    }

    /** Returns 2 N T_α n_sweeps (n_LD + 1). N counts every iteration, or the draws where each iteration gives one. */
    @Override
    public long nominalCost(Plan plan) {
        Digs sized = chains == null || iterations == null ? sized(plan) : this;
        int count = requireNonNull(sized.chains);
        long length = requireNonNull(sized.iterations);
        boolean allKept = count <= plan.draws() && length == Trace.drawsPerChain(plan.draws(), count);
        return Sizing.product(
                2, allKept ? plan.draws() : Sizing.product(count, length), levels, sized.sweeps, langevinSteps + 1L);
    }

    @Override
    public int defaultDraws() {
        return chain(sweeps).defaultDraws();
    }

    private Chain chain(int sweepsPerLevel) {
        List<Double> alphas = IntStream.range(0, levels)
                .mapToObj(level -> alphaMin + (alphaMax - alphaMin) * level / Math.max(1, levels - 1))
                .toList();
        return new Chain(
                new DiffusiveGibbs(alphas, sweepsPerLevel, langevinSteps, stepSize, stepSize == null),
                chains,
                iterations,
                warmup);
    }

    /** Registers the sampler. */
    public static final class Plugin extends SamplerProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("digs", "Diffusive Gibbs sampling, with a Metropolis jump in each sweep.", Digs.class);
        }
    }
}
