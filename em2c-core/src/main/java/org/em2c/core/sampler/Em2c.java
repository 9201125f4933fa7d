package org.em2c.core.sampler;

import java.util.Set;
import org.em2c.api.Family;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Numbers;
import org.em2c.api.Plan;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.api.SamplerProvider;
import org.em2c.api.Setting;
import org.em2c.api.Traits;
import org.em2c.core.Components;
import org.em2c.core.internal.autoregressive.AutoregressiveFamily;
import org.em2c.core.internal.runtime.Memory;
import org.em2c.core.toolkit.Mover;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * Algorithm 1 of <i>Entropic Mirror Monte Carlo</i>, with any kernel and family. With an ESS floor of 0 and no local
 * move, it is the algorithm as printed. A budget that N and T do not match replaces T, and then N if it must. Make one
 * in Java with {@link #builder}.
 *
 * @param particles N, or null to take it from the budget
 * @param iterations T, or null to take it from the budget
 * @param epsilon ε, the exponent of the weights
 * @param lambda λ, the share of the mass that goes to the particles that did not move
 * @param lambdaRule how λ is chosen
 * @param essFloor the share of the particles that the weights must keep effective
 * @param resampling how particles are resampled
 * @param output what the draws are
 * @param kernel K, the exploration kernel
 * @param localMove L, or null for none
 * @param family the family that each iteration projects onto
 * @param explorer what explores: the kernel, or the search for modes in its place
 */
public record Em2c(
        @Setting(help = "Particles N. 2000 unless the budget calls for another number.", min = 2, max = Limits.POINTS)
        @Nullable
        Integer particles,

        @Setting(
                help = "Iterations T. 25 without a budget; with one, this is what gets sized.",
                min = 1,
                max = Limits.STEPS)
        @Nullable
        Integer iterations,

        @Setting(
                help = "Exponent ε of the weights: one number, or one for each iteration.",
                byDefault = "0.8",
                above = 0,
                max = 1)
        Numbers epsilon,

        @Setting(
                help =
                        "Share λ of the unmoved particles: one number, or one for each iteration. At 1 the kernel is not run.",
                byDefault = "0.8",
                above = 0,
                max = 1)
        Numbers lambda,

        @Setting(
                help = "With contraction, λ follows the rule in the proof of Proposition 1, and falls back on lambda.",
                byDefault = "given")
        LambdaRule lambdaRule,

        @Setting(
                help =
                        "The exponent is lowered until the effective sample size is this share of the particles. 0 is the paper as printed.",
                byDefault = "0.1",
                min = 0,
                max = 0.99)
        double essFloor,

        @Setting(help = "How particles are resampled. The paper's is multinomial.", byDefault = "multinomial")
        Resampling resampling,

        @Setting(
                help = "Draws of the last proposal, resampled by π/μ for one evaluation each, or as they are.",
                byDefault = "resampled")
        Output output,

        @Setting(help = "The exploration kernel K.", byDefault = "{\"type\": \"rw\", \"steps\": 10}")
        Kernel kernel,

        @Setting(help = "A kernel L that spreads the resampled particles before the projection. None if not given.")
        @Nullable
        Kernel localMove,

        @Setting(help = "The family of proposals.", byDefault = "gaussian-mixture")
        Family family,

        @Setting(
                help =
                        "What explores: the kernel K, or in its place the search for modes of auto, for 10 evaluations a particle.",
                byDefault = "kernel")
        Explorer explorer)
        implements Sampler {

    /** What explores. */
    public enum Explorer {
        /** The kernel K, as in the paper. */
        KERNEL,
        /** BFGS from random restarts, and draws from a Laplace approximation of each mode that the proposal misses. */
        MODE_SEARCH
    }

    /** How λ is chosen. */
    public enum LambdaRule {
        /** As the setting says. */
        GIVEN,
        /** The least λ at which the proof's bound contracts, estimated from the particles. */
        CONTRACTION
    }

    /** How particles are resampled. */
    public enum Resampling {
        /** Independently. */
        MULTINOMIAL,
        /** At evenly spaced quantiles, which adds less noise. */
        SYSTEMATIC;

        int[] indices(double[] weights, int count, RandomStream random) {
            return this == MULTINOMIAL
                    ? Weights.multinomial(weights, count, random)
                    : Weights.systematic(weights, count, random);
        }
    }

    /** What the draws are. */
    public enum Output {
        /** Draws of the last proposal μ, resampled by π/μ. */
        RESAMPLED,
        /** Draws of the last proposal itself. */
        PROPOSAL
    }

    /** Refuses lists that do not have one entry for each iteration. */
    public Em2c {
        if (!epsilon.isConstant()) iterations = requireLength("epsilon", epsilon, iterations);
        if (!lambda.isConstant()) iterations = requireLength("lambda", lambda, iterations);
        if (explorer == Explorer.MODE_SEARCH && lambdaRule == LambdaRule.CONTRACTION)
            throw new InvalidInputException(
                    "lambdaRule", "contraction is a rule for a kernel, and the explorer is mode-search");
    }

    /** Makes the sampler that explores with its kernel. */
    public Em2c(
            @Nullable Integer particles,
            @Nullable Integer iterations,
            Numbers epsilon,
            Numbers lambda,
            LambdaRule lambdaRule,
            double essFloor,
            Resampling resampling,
            Output output,
            Kernel kernel,
            @Nullable Kernel localMove,
            Family family) {
        this(
                particles,
                iterations,
                epsilon,
                lambda,
                lambdaRule,
                essFloor,
                resampling,
                output,
                kernel,
                localMove,
                family,
                Explorer.KERNEL);
    }

    private static int requireLength(String key, Numbers list, @Nullable Integer iterations) {
        if (iterations != null && iterations != list.values().size()) {
            throw new InvalidInputException(
                    key,
                    "has " + list.values().size() + " numbers for " + iterations
                            + " iterations. Give one number, or one for each");
        }
        return list.values().size();
    }

    /** Returns a builder that holds the defaults, which need em2c-kernels and em2c-families on the class path. */
    public static Em2cBuilder builder() {
        return new Em2cBuilder((Em2c) Components.sampler("em2c"));
    }

    @Override
    public Sample sample(Run run) {
        return new Em2cRun(this, run).sample();
    }

    /** Returns N T (n_K + n_L + 2), with MALA's steps counted twice, plus one for each draw that is resampled. */
    @Override
    public long nominalCost(Plan plan) {
        return new Em2cCost(this, plan).nominal();
    }

    @Override
    public Em2c sized(Plan plan) {
        return new Em2cCost(this, plan).sized();
    }

    @Override
    public int defaultDraws() {
        return particles == null ? Em2cCost.PARTICLES : particles;
    }

    @Override
    public void check(Traits target) {
        if (explorer == Explorer.KERNEL) {
            InvalidInputException.check("kernel", () -> Mover.check(kernel, target, defaultDraws(), "particles"));
        } else if (target.dimension() > AutoregressiveFamily.MOST_COORDINATES) {
            throw new InvalidInputException(
                    "explorer",
                    "mode-search works in up to " + AutoregressiveFamily.MOST_COORDINATES
                            + " dimensions, and the target has " + target.dimension());
        }
        if (localMove != null)
            InvalidInputException.check("localMove", () -> Mover.check(localMove, target, defaultDraws(), "particles"));
        InvalidInputException.check("family", () -> family.check(target, defaultDraws()));
        InvalidInputException.check(
                "particles", () -> Memory.require(defaultDraws(), target.dimension(), 5, "particles"));
    }

    /** Returns whether iteration {@code t}, counted from 0, explores. */
    boolean explores(int t) {
        return lambda.at(t) < 1 || lambdaRule == LambdaRule.CONTRACTION;
    }

    /** Returns what iteration {@code t} evaluates at the fresh draws: what the first kernel to see them carries. */
    Set<Quantity> firstEvaluated(int t) {
        if (explores(t) && explorer == Explorer.MODE_SEARCH) return Set.of();
        return explores(t) ? kernel.carries() : localMove == null ? Set.of() : localMove.carries();
    }

    /** Registers the sampler. */
    public static final class Plugin extends SamplerProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("em2c", "Entropic Mirror Monte Carlo, with any kernel and family.", Em2c.class);
        }
    }
}
