package org.em2c.baselines;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.Arrays;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.em2c.api.Kernel;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Weights;

/**
 * The particles of one pass of {@link Smc} from the start to the target, and their estimate of log Z.
 *
 * <p>Its error comes from the family tree. If the descendants of N ancestors hold shares W of the weight, the relative
 * variance of Z since their time is about ΣW² − 1/N. This sees slow mixing, which the effective sample size does not.
 * When few families are left, the variance so far is banked and the present particles become the ancestors.
 */
final class SmcRun {
    private static final double FEWEST_FAMILIES = 10;

    private final Run run;
    private final Kernel kernel;
    private final Stage root;
    private final Mover mover;
    private Population population;
    private double[] weights;
    private int[] ancestors;
    private double beta;
    private int temperatures;
    private double logZ;
    private double bankedVariance;
    private double openVariance;
    private double effectiveSampleSize;

    /** Takes draws from the start, whose target is {@link Tempered}. */
    SmcRun(Run run, Kernel kernel, Population first, Stage root) {
        this.run = run;
        this.kernel = kernel;
        this.root = root;
        mover = new Mover(run, kernel, run.target().traits().withoutBlocks());
        population = first;
        population.evaluate(Costs.entryValues(kernel), root);
        weights = new double[first.size()];
        ancestors = IntStream.range(0, first.size()).toArray();
    }

    /** Raises the temperature as far as keeps a share of the effective sample size. Resample before the next call. */
    void reweigh(double essTarget) {
        temperatures++;
        double[] logRatios = population.collect(Tempered::logRatios, stage());
        double rise = Weights.largestExponent(logRatios, 1 - beta, essTarget);
        double next = rise >= 1 - beta ? 1 : Math.max(Math.max(beta + rise, Math.nextUp(beta)), Double.MIN_NORMAL);
        for (int i = 0; i < logRatios.length; i++) logRatios[i] *= next - beta;
        beta = next;
        weights = Weights.normalised(logRatios, 1);
        effectiveSampleSize = Weights.effectiveSampleSize(weights);
        logZ += Weights.logSumExp(logRatios) - log(weights.length);

        double[] shares = new double[weights.length];
        for (int i = 0; i < weights.length; i++) shares[ancestors[i]] += weights[i];
        double families = Weights.effectiveSampleSize(shares);
        openVariance = Math.max(0, 1 / families - 1.0 / weights.length);
        if (families < FEWEST_FAMILIES) {
            bankedVariance += openVariance;
            openVariance = 0;
            ancestors = new int[0];
        }
    }

    void resample(int size) {
        int[] chosen =
                Weights.systematic(weights, size, stage().stage("resample", 0).random(0));
        population = population.select(chosen, stage()).map(chunk -> Tempered.at(beta, chunk), stage());
        int[] before = ancestors;
        ancestors = new int[size];
        Arrays.setAll(ancestors, i -> before.length == 0 ? i : before[chosen[i]]);
    }

    void move(long steps, Runnable observer) {
        population = mover.move(population, steps, stage(), watch(observer));
    }

    void spendRest(Runnable observer) {
        population = mover.spendRest(population, watch(observer));
    }

    private Consumer<Population> watch(Runnable observer) {
        return moved -> {
            population = moved;
            observer.run();
        };
    }

    double beta() {
        return beta;
    }

    int temperatures() {
        return temperatures;
    }

    /** Returns the run's number of draws from particles that have been resampled. */
    Points draws(Stage stage) {
        return Weights.resample(population.points(), new double[population.size()], run.draws(), stage.random(0));
    }

    Map<String, Double> diagnostics() {
        return Map.of(
                "temperature",
                beta,
                "ess",
                effectiveSampleSize,
                "acceptance",
                mover.acceptance(),
                "stepSize",
                mover.stepSize());
    }

    /** Returns the result, and warns if the last moves were stuck. */
    Sample sample(Points draws) {
        Mover.warnIfStuck(run, kernel, mover.acceptance(), mover.stepSize());
        return Sample.of(draws)
                .withEvidence(logZ, Math.sqrt(bankedVariance + openVariance))
                .withStatistic("temperatures", temperatures)
                .withStatistic("acceptance", mover.acceptance())
                .withStatistic("stepSize", mover.stepSize());
    }

    private Stage stage() {
        return root.stage("temperature", temperatures);
    }
}
