package org.em2c.baselines;

import static org.em2c.core.toolkit.PortableMath.log;
import static org.em2c.core.toolkit.PortableMath.square;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.core.toolkit.KernelCost;
import org.em2c.core.toolkit.Mover;
import org.em2c.core.toolkit.Tempered;
import org.em2c.core.toolkit.Weights;

/**
 * The particles of one pass of {@link Smc} from the reference to the target, and their estimate of log Z.
 *
 * <p>Its error comes from the family tree. If the descendants of N ancestors hold shares W of the weight, the relative
 * variance of Z since their time is about ΣW² − 1/N. This sees slow mixing, which the effective sample size does not.
 * When few families are left, the variance so far is banked and the present particles become the ancestors.
 */
final class SmcPass {
    private static final double FEWEST_FAMILIES = 10;

    /** The correlation at which a population counts as mixed. A lower one would cost particles for little gain. */
    private static final double MIXED = 0.4;

    /** A move that leaves a correlation above this has done next to nothing. */
    private static final double UNMIXED = 0.85;

    /** The share of the temperatures that may be unmixed, and the error of log Z, up to which there is no warning. */
    private static final double MOST_UNMIXED = 0.25;

    private static final double LARGEST_ERROR = 1;

    /** The last moves may shift the mean of a coordinate by this many standard deviations, or by chance. */
    private static final double LARGEST_DRIFT = 0.5;

    /** The start confines the particles while its share of their log density has a standard deviation above this. */
    private static final double CONFINING = 0.1;

    /** The least 1 − β that rounding leaves room to halve. */
    private static final double LEAST_REST = 1e-15;

    /** The greatest factor between two temperatures, at which rounding still leaves the log ratios their meaning. */
    private static final double MOST_GROWTH = 1e4;

    private final Run run;
    private final KernelCost cost;
    private final Stage root;
    private final Mover mover;
    private Population population;
    private double[] weights;
    private int[] ancestors;
    private double beta;
    private int temperatures;
    private int unmixed;
    private double correlation = Double.NaN;
    private double logZ;
    private double bankedVariance;
    private double openVariance;
    private double effectiveSampleSize;

    /** Takes draws from the reference, whose target is {@link Tempered}. */
    SmcPass(Run run, KernelCost cost, Population first, Stage root) {
        this.run = run;
        this.cost = cost;
        this.root = root;
        mover = Tempering.mover(run, cost.kernel());
        population = first;
        population.evaluate(cost.entryValues(), root);
        weights = new double[first.size()];
        ancestors = IntStream.range(0, first.size()).toArray();
    }

    /** Raises the temperature as far as keeps a share of the effective sample size. Resample before the next call. */
    void reweigh(double essTarget) {
        temperatures++;
        double[] logRatios = logRatios(population);
        double rise = Weights.largestExponent(logRatios, essTarget > 0 ? longestRise() : 1 - beta, essTarget);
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

    /** Returns a limit on the rise that the effective sample size cannot give, since it sees only the particles. */
    private double longestRise() {
        double rest = 1 - beta;
        Points points = population.points();
        double[] logReference = new double[size()];
        Tempered.of(run).reference().logDensity(points, logReference);
        // A start that still confines the particles hides the target's tails, where the weights would be huge. A prior
        // hides nothing.
        boolean confined = run.prior().isEmpty() && rest > LEAST_REST && rest * deviation(logReference) > CONFINING;
        return Math.min(confined ? rest / 2 : rest, beta == 0 ? 1 : MOST_GROWTH * beta);
    }

    /** Resamples, and learns from the result. */
    void resample(int size) {
        int[] chosen =
                Weights.systematic(weights, size, stage().stage("resample", 0).random(0));
        population = population.select(chosen, stage()).map(chunk -> Tempered.at(beta, chunk), stage());
        int[] before = ancestors;
        ancestors = new int[size];
        Arrays.setAll(ancestors, i -> before.length == 0 ? i : before[chosen[i]]);
        mover.learn(population);
    }

    /** Moves until the particles have mixed, for between so many units, and returns the steps that mixing takes. */
    double mix(long least, long most) {
        Mixing mixing = new Mixing(population, MIXED, cost.reading() == 0 ? this::logRatios : null);
        population = mixing.move(
                mover, cost, population, least, most, run.remaining() - (long) size() * cost.reading(), stage());
        correlation = mixing.correlation();
        unmixed += correlation > UNMIXED ? 1 : 0;
        return mixing.stepsNeeded();
    }

    /** Spends the rest of the budget on moves at the target, and warns if they show that the particles lagged. */
    void finish(Runnable observer) {
        Points before = population.points();
        Consumer<Population> watch = moved -> {
            population = moved;
            observer.run();
        };
        population = Moves.inRounds(
                mover, population, mover.affordable(size(), run.remaining()), run.remaining(), stage(), watch);
        population = Moves.untilMatched(run, mover, population, watch);
        double drift = drift(before, population.points());
        if (drift > Math.max(LARGEST_DRIFT, 6 / Math.sqrt(Math.min(effectiveSampleSize, size())))) {
            run.warn(String.format(
                    Locale.ROOT,
                    "The last moves shifted a mean by %.2g standard deviations, so the population had not mixed, and log Z and the draws are unreliable. Give a larger budget.",
                    drift));
        }
    }

    int size() {
        return population.size();
    }

    double beta() {
        return beta;
    }

    int temperatures() {
        return temperatures;
    }

    Mover mover() {
        return mover;
    }

    /** Returns the run's number of draws from particles that have been resampled. */
    Points draws(Stage stage) {
        return Weights.resample(population.points(), new double[size()], run.draws(), stage.random(0));
    }

    Map<String, Double> diagnostics() {
        return Map.of(
                "temperature",
                beta,
                "ess",
                effectiveSampleSize,
                "correlation",
                correlation,
                "acceptance",
                mover.acceptance(),
                "stepSize",
                mover.stepSize());
    }

    /** Returns the result, and warns if the population was stuck, did not mix, or collapsed. */
    Sample sample(Points draws) {
        mover.warnIfStuck(run, mover.acceptance());
        double error = Math.sqrt(bankedVariance + openVariance);
        if (unmixed > MOST_UNMIXED * temperatures) {
            run.warn(
                    "The population had not mixed at " + unmixed + " of " + temperatures
                            + " temperatures, so log Z and the draws are unreliable. Give a larger budget. A kernel that moves further may do too.");
        }
        if (error > LARGEST_ERROR) {
            run.warn(
                    "The population collapsed onto a few ancestors again and again, so modes may be lost and log Z is unreliable. Give a larger budget.");
        }
        return Sample.of(draws)
                .withEvidence(logZ, error)
                .withStatistic("temperatures", temperatures)
                .withStatistic("acceptance", mover.acceptance())
                .withStatistic("stepSize", mover.stepSize());
    }

    /** Returns the largest change in the mean of a coordinate, in its present standard deviations. */
    private static double drift(Points before, Points after) {
        double largest = 0;
        for (int j = 0; j < after.dimension(); j++) {
            double[] x = after.coordinate(j);
            double mean = Weights.sum(x) / x.length;
            double sd = deviation(x);
            if (sd > 0) largest = Math.max(largest, Math.abs(mean - Weights.sum(before.coordinate(j)) / x.length) / sd);
        }
        return largest;
    }

    private static double deviation(double[] values) {
        double mean = Weights.sum(values) / values.length;
        return Math.sqrt(Weights.sum(
                        Arrays.stream(values).map(value -> square(value - mean)).toArray())
                / values.length);
    }

    private double[] logRatios(Population particles) {
        return particles.collect(Tempered::logRatios, stage());
    }

    private Stage stage() {
        return root.stage("temperature", temperatures);
    }
}
