package org.em2c.bench.internal.targets.models;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.log1p;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.bench.internal.targets.reference.GridDistribution;
import org.em2c.bench.internal.targets.reference.Reference;
import org.em2c.core.toolkit.Weights;
import org.jspecify.annotations.Nullable;

/**
 * The reference of a hierarchical normal model. Given τ and σ, the groups' means and μ are normal, and integrate out in
 * closed form. What is left is tabulated: log τ given σ, and over that log σ where it is unknown.
 */
final class HierarchicalReference implements Reference {
    /** The searches reach this far beyond the logarithms of the data's and the prior's scales. */
    private static final double REACH = 40;

    /**
     * Log τ is drawn given log σ rounded to this share of its sd within groups. Finer would need more tables of log τ,
     * and the rounding moves log σ by a hundredth of that sd at most.
     */
    private static final double ROUNDING_IN_SDS = 0.02;

    /** Draws must be this many times finer than the smallest sd of a group's mean, or rounding would spoil them. */
    private static final double LEAST_RESOLUTION = 1e5;

    private final Groups data;
    private final HierarchicalPrior prior;
    private final List<Stratum> strata;
    private final double logNarrowest;
    private final double logWidest;
    private final Map<Double, GridDistribution> logTauGivenLogSigma = new ConcurrentHashMap<>();
    private @Nullable GridDistribution logSigma;

    /** The groups that share a weight: how many they are, and the mean and sum of squares of their means. */
    private record Stratum(double weight, int count, double mean, double squares) {}

    /** What τ and σ imply: the distribution of μ, and the log density of the data. */
    private record Conditional(double muMean, double muPrecision, double logLikelihood) {}

    private HierarchicalReference(Groups data, HierarchicalPrior prior) {
        this.data = data;
        this.prior = prior;
        Map<Double, List<Double>> byWeight = new TreeMap<>();
        for (int j = 0; j < data.count(); j++)
            byWeight.computeIfAbsent(data.weights()[j], weight -> new ArrayList<>())
                    .add(data.means()[j]);
        strata = byWeight.entrySet().stream()
                .map(entry -> stratum(entry.getKey(), entry.getValue()))
                .toList();
        double noise = data.errorsKnown() ? 1 : Math.sqrt(data.within() / data.cases());
        double farthest = Arrays.stream(data.means())
                .map(mean -> Math.abs(mean - prior.mean()))
                .max()
                .orElseThrow();
        logNarrowest = log(Math.min(prior.scale(), noise / Math.sqrt(Weights.max(data.weights()))));
        logWidest = log(Math.max(prior.scale(), Math.max(farthest, data.errorsKnown() ? 0 : noise)));
    }

    static Optional<Reference> of(Groups data, HierarchicalPrior prior) {
        HierarchicalReference reference = new HierarchicalReference(data, prior);
        double largest = Arrays.stream(data.means()).map(Math::abs).max().orElseThrow();
        boolean resolved = LEAST_RESOLUTION * Math.ulp(largest) < exp(reference.logNarrowest);
        return resolved && reference.tabulate() ? Optional.of(reference) : Optional.empty();
    }

    private static Stratum stratum(double weight, List<Double> means) {
        Spread spread =
                Spread.of(means.stream().mapToDouble(Double::doubleValue).toArray());
        return new Stratum(weight, means.size(), spread.mean(), means.size() * square(spread.sd()));
    }

    private boolean tabulate() {
        if (data.errorsKnown()) return tabulateLogTau(0).isPresent();
        logSigma = tabulate(at ->
                        tabulateLogTau(at).map(GridDistribution::logIntegral).orElse(Double.NaN)
                                + data.logLikelihoodWithin(at)
                                + prior.logDensityOfLogScale(at))
                .orElse(null);
        return logSigma != null;
    }

    private Optional<GridDistribution> tabulate(DoubleUnaryOperator logDensity) {
        return GridDistribution.of(logDensity, logNarrowest - REACH, logWidest + REACH);
    }

    private Optional<GridDistribution> tabulateLogTau(double logSigma) {
        double noise = exp(2 * logSigma);
        DoubleUnaryOperator logDensity =
                logTau -> given(exp(2 * logTau), noise).logLikelihood() + prior.logDensityOfLogScale(logTau);
        // Below the noise in a group's mean, the density of log τ falls only as fast as its prior's.
        return GridDistribution.of(
                logDensity, Math.min(logNarrowest, logSigma) - REACH, Math.max(logWidest, logSigma) + REACH);
    }

    private GridDistribution logTau(double logSigma) {
        return logTauGivenLogSigma.computeIfAbsent(
                logSigma, at -> tabulateLogTau(at).orElseThrow());
    }

    /** The log likelihood leaves out {@link Groups#logLikelihoodWithin}. */
    private Conditional given(double between, double noise) {
        double precision = 1 / square(prior.sd());
        double pull = 0;
        for (Stratum stratum : strata) {
            double share = stratum.count / (between + noise / stratum.weight);
            precision += share;
            pull += share * (stratum.mean - prior.mean());
        }
        double shift = pull / precision;
        double deviance = square(shift / prior.sd()) + log(precision * square(prior.sd()));
        for (Stratum stratum : strata) {
            double squares = stratum.squares + stratum.count * square(stratum.mean - prior.mean() - shift);
            deviance += squares / (between + noise / stratum.weight)
                    + stratum.count * log1p(between * stratum.weight / noise);
        }
        return new Conditional(prior.mean() + shift, precision, -deviance / 2);
    }

    @Override
    public double logZ() {
        return logSigma == null ? logTau(0).logIntegral() + data.logLikelihoodWithin(0) : logSigma.logIntegral();
    }

    @Override
    public void draw(RandomStream random, Points into) {
        int groups = data.count();
        double step = ROUNDING_IN_SDS / Math.sqrt(2.0 * data.cases());
        for (int i = 0; i < into.size(); i++) {
            double drawn = logSigma == null ? 0 : logSigma.draw(random);
            if (logSigma != null) into.set(i, groups + 2, drawn);
            into.set(i, groups + 1, logTau(step * Math.rint(drawn / step)).draw(random));
            double between = exp(2 * into.get(i, groups + 1));
            double noise = exp(2 * drawn);
            Conditional conditional = given(between, noise);
            double mu = conditional.muMean + random.normal() / Math.sqrt(conditional.muPrecision);
            into.set(i, groups, mu);
            for (int j = 0; j < groups; j++) {
                double error = noise / data.weights()[j];
                double trust = between / (between + error);
                into.set(i, j, mu + trust * (data.means()[j] - mu) + Math.sqrt(trust * error) * random.normal());
            }
        }
    }
}
