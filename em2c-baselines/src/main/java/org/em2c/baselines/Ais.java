package org.em2c.baselines;

import static java.util.Objects.requireNonNull;
import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.Map;
import java.util.function.Consumer;
import org.em2c.api.Kernel;
import org.em2c.api.Limits;
import org.em2c.api.Particles;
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
import org.em2c.core.internal.numerics.Weights;
import org.jspecify.annotations.Nullable;

/**
 * Annealed importance sampling. At each temperature β_l = (l/L)^power the particles are reweighted and then moved. The
 * draws are a resample by the final weights. An open step size follows the mean acceptance of all particles, so one
 * particle's pull on its own kernel, and with it the bias of log Z, is of order 1/N.
 *
 * @param kernel the move at each temperature, or null to choose it from the target
 * @param particles N, or null to choose it
 * @param temperatures L, or null to choose it. A budget sizes this
 * @param power the shape of the schedule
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
                help = "Temperature l is (l/L) to this power. The paper's linear schedule is 1.",
                byDefault = "2",
                min = 0.1,
                max = 20)
        double power)
        implements Sampler {
    private static final long USUAL_TEMPERATURES = 200;
    private static final int TEMPERATURES_PER_DIMENSION = 12;
    private static final int FEWEST_PARTICLES = 100;

    @Override
    public Sample sample(Run run) {
        Ais sized = sized(run.plan());
        return anneal(
                run, requireNonNull(sized.kernel), requireNonNull(sized.particles), requireNonNull(sized.temperatures));
    }

    private Sample anneal(Run run, Kernel kernel, int size, long levels) {
        Tempered target = Tempered.of(run);
        Mover mover = new Mover(run, kernel, target.traits());
        Progress progress = new Progress(run);
        long expected = rounds(kernel, size).cost(levels);
        double[] logWeights = new double[size];
        Population population = first(run, target, kernel, logWeights);
        double beta = 0;
        for (long level = 1; level <= levels; level++) {
            Stage stage = run.stage("temperature", (int) level);
            double next = level == levels ? 1 : pow((double) level / (double) levels, power);
            double[] logRatios = population.collect(Tempered::logRatios, stage);
            for (int i = 0; i < size; i++) {
                if (next > beta && logWeights[i] > Double.NEGATIVE_INFINITY)
                    logWeights[i] += (next - beta) * logRatios[i];
            }
            beta = next;
            long steps = Costs.steps(kernel);
            if (run.plan().budget().isPresent()) {
                // What a kernel saves on its declared cost is shared among the temperatures to come.
                long allowance = ((expected - run.spent()) / size + Costs.reading(kernel)) / (levels - level + 1);
                steps = Math.max(steps, (allowance - Costs.reading(kernel)) / Costs.step(kernel));
            }
            Consumer<Population> observer = moved -> progress.reach(
                    progress.spentShare(expected),
                    diagnostics(next, logWeights, mover),
                    () -> Weights.resample(
                            moved.points(),
                            logWeights,
                            run.draws(),
                            run.stage("report", 0).random(0)));
            population = mover.move(population.map(chunk -> Tempered.at(next, chunk), stage), steps, stage, observer);
            if (level == levels) population = mover.spendRest(population, observer);
        }
        Points points = population.points();
        Points draws = Weights.resample(
                points, logWeights, run.draws(), run.stage("draws", 0).random(0));
        progress.finish(diagnostics(1, logWeights, mover), draws);
        Mover.warnIfStuck(run, kernel, mover.acceptance(), mover.stepSize());
        Tempered.warnIfInexact(run, kernel);
        return Sample.of(draws)
                .withWeights(points, logWeights)
                .withStatistic("acceptance", mover.acceptance())
                .withStatistic("stepSize", mover.stepSize());
    }

    /** A particle of zero density keeps zero weight, but moves on as a copy of another, so as not to mislead tuning. */
    private static Population first(Run run, Tempered target, Kernel kernel, double[] logWeights) {
        Stage stage = run.stage("start", 0);
        Population population = Population.draw(target, run.start(), logWeights.length, stage);
        population.evaluate(Costs.entryValues(kernel), stage);
        double[] alive = Weights.normalised(population.collect(Particles::logDensity, stage), 0);
        for (int i = 0; i < alive.length; i++) logWeights[i] = alive[i] > 0 ? 0 : Double.NEGATIVE_INFINITY;
        return Starts.revived(population, stage);
    }

    private static Map<String, Double> diagnostics(double beta, double[] logWeights, Mover mover) {
        return Map.of(
                "temperature",
                beta,
                "ess",
                Weights.effectiveSampleSize(Weights.normalised(logWeights, 1)),
                "acceptance",
                mover.acceptance(),
                "stepSize",
                mover.stepSize());
    }

    @Override
    public void check(Traits target) {
        Tempered.check(kernel, target);
    }

    @Override
    public Ais sized(Plan plan) {
        Kernel chosen = Tempered.kernelOrDefault(kernel, plan.traits());
        int size = particles == null ? size(plan, chosen) : particles;
        Memory.require(size, plan.traits().dimension(), 3, "particles");
        long levels = plan.budget().isPresent()
                ? rounds(chosen, size).fit(plan, temperatures, 1)
                : temperatures == null ? USUAL_TEMPERATURES : temperatures;
        return new Ais(chosen, size, levels, power);
    }

    @Override
    public long nominalCost(Plan plan) {
        Ais sized = kernel == null || particles == null || temperatures == null ? sized(plan) : this;
        return Costs.product(
                requireNonNull(sized.temperatures),
                rounds(requireNonNull(sized.kernel), requireNonNull(sized.particles))
                        .nominal());
    }

    @Override
    public int defaultDraws() {
        return particles == null ? Sampler.super.defaultDraws() : particles;
    }

    /**
     * The variance of the log weights grows as d/L, so in many dimensions temperatures are worth more than particles.
     */
    private static int size(Plan plan, Kernel kernel) {
        long each = Costs.product(
                TEMPERATURES_PER_DIMENSION,
                plan.traits().dimension(),
                rounds(kernel, 1).nominal());
        return (int) Math.min(
                plan.draws(), Math.max(FEWEST_PARTICLES, plan.budget().orElse(Long.MAX_VALUE) / each));
    }

    /** The density is not read after the last move. */
    private static Costs.Rounds rounds(Kernel kernel, int size) {
        long move = Costs.product(Costs.steps(kernel), Costs.step(kernel));
        int reading = Costs.reading(kernel);
        return new Costs.Rounds(
                (long) size * (Costs.entry(kernel) - reading),
                Costs.product(size, move + reading),
                Costs.product(size, move + 1));
    }

    /** Registers the sampler. */
    public static final class Plugin extends SamplerProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("ais", "Annealed importance sampling with any kernel. Gives log Z.", Ais.class);
        }
    }
}
