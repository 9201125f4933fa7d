package org.em2c.families.mixture;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.internal.numerics.Spares;

/** One fit by expectation-maximisation. */
final class Em {
    private final Tiles data;
    private final int components;
    private final boolean diagonal;
    private final double ridge;
    private final Stage stage;
    private final List<Mixture.Terms> terms = new ArrayList<>();
    private final Spares<PanelStep> steps = new Spares<>();

    /** A mixture, and the mean log likelihood that its last step saw. */
    record Fit(Mixture mixture, double logLikelihood) {}

    Em(Tiles data, int components, boolean diagonal, double ridge, Stage stage) {
        this.data = data;
        this.components = components;
        this.diagonal = diagonal || data.dimension == 1;
        this.ridge = ridge;
        this.stage = stage;
        for (int group = data.groups(components); group > 0; group--)
            terms.add(new Mixture.Terms(components, data.width));
    }

    /**
     * Returns equal components at the seeds with the ridge as their variance, so the first step gives each point to its
     * nearest.
     */
    Mixture startAt(double[][] seeds) {
        return new SufficientStatistics(seeds, diagonal).maximise(ridge);
    }

    Mixture startFrom(KMeans.Clusters clusters) {
        return gather(clusters.centres(), (tile, into) -> {
                    for (double[] row : into.terms()) Arrays.fill(row, 0);
                    for (int i = 0; i < data.tiles.get(tile)[0].length; i++)
                        into.terms()[clusters.labels()[tile * data.width + i]][i] = 1;
                    return 0;
                })
                .maximise(ridge);
    }

    Fit run(Mixture start, int maxIterations, double tolerance) {
        Fit fit = new Fit(start, Double.NEGATIVE_INFINITY);
        for (int iteration = 0; iteration < maxIterations; iteration++) {
            double before = fit.logLikelihood;
            fit = step(fit.mixture);
            if (Math.abs(fit.logLikelihood - before) < tolerance) break;
        }
        return fit;
    }

    Fit step(Mixture mixture) {
        Panels panels = diagonal && data.dimension >= PanelStep.FEWEST_COORDINATES ? data.panels : null;
        Optional<PanelStep.Coefficients> expanded =
                panels == null ? Optional.empty() : PanelStep.suits(mixture, panels);
        SufficientStatistics sums = panels == null || expanded.isEmpty()
                ? gather(mixture)
                : sum(group -> {
                    PanelStep step = steps.borrow(spare -> true, () -> new PanelStep(panels, components));
                    SufficientStatistics part = step.gather(expanded.get(), group, terms.size());
                    steps.giveBack(step);
                    return part;
                });
        return new Fit(sums.maximise(ridge), sums.logLikelihood / data.size);
    }

    private SufficientStatistics gather(Mixture mixture) {
        double[][] means = new double[components][];
        for (int k = 0; k < components; k++)
            means[k] = mixture.components().get(k).mean();
        return gather(means, (tile, into) -> {
            int count = data.tiles.get(tile)[0].length;
            mixture.evaluate(data.tiles.get(tile), count, into);
            into.normalise(components, count);
            return data.weights == null
                    ? into.logLikelihood(count)
                    : weigh(into, data.weights, tile * data.width, count);
        });
    }

    /** Multiplies a tile's responsibilities by the weights of its points, and returns their weighted log likelihood. */
    private static double weigh(Mixture.Terms terms, double[] weights, int first, int count) {
        for (double[] row : terms.terms()) {
            for (int i = 0; i < count; i++) row[i] *= weights[first + i];
        }
        double total = 0;
        for (int i = 0; i < count; i++) total += weights[first + i] * (terms.peak()[i] + log(terms.total()[i]));
        return total;
    }

    private interface Responsibilities {
        /** Writes each component's share of each point of a tile, and returns the tile's log likelihood. */
        double write(int tile, Mixture.Terms into);
    }

    private SufficientStatistics gather(double[][] centres, Responsibilities responsibilities) {
        return sum(group -> {
            SufficientStatistics part = new SufficientStatistics(centres, diagonal);
            for (int tile = group; tile < data.tiles.size(); tile += terms.size()) {
                part.logLikelihood += responsibilities.write(tile, terms.get(group));
                part.add(data.tiles.get(tile), terms.get(group).terms());
            }
            return part;
        });
    }

    private SufficientStatistics sum(IntFunction<SufficientStatistics> ofGroup) {
        List<SufficientStatistics> parts = stage.map(terms.size(), ofGroup);
        for (int group = 1; group < parts.size(); group++) parts.get(0).add(parts.get(group));
        return parts.get(0);
    }
}
