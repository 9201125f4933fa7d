package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.statistics.distribution.TDistribution;
import org.em2c.api.Density;
import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.result.Result;

/**
 * Compares a sampler's draws and log Z with a target's own, over independent runs. A sampler may be approximate, so
 * each error has an allowance, and fails only if its mean passes that by more than the scatter of the runs explains.
 */
final class SamplerAccuracy {
    /**
     * A sampler whose first runs are within every allowance needs no more. Otherwise it is judged after each of these.
     */
    private static final int[] RUNS = {2, 8, 24};

    /**
     * The allowances, in normal scores: for one coordinate, for the spread of all together, and for their correlation.
     */
    private static final double MEAN = 0.12;

    private static final double SPREAD = 0.12;
    private static final double JOINT_SPREAD = 0.07;
    private static final double CORRELATION = 0.15;
    private static final double LOG_Z = 0.1;

    private static final int REFERENCE_DRAWS = 20_000;

    private final Job job;
    private final Stage stage;
    private final Density density;
    private final Bins bins;
    private final List<Figure> exact;

    /** A number that describes a sample, or its error. */
    private record Figure(String name, double value, double allowance) {}

    /** Takes a job whose target has exact draws. */
    SamplerAccuracy(Job job, Stage stage) {
        this.job = job;
        this.stage = stage;
        density = new Meter(job.target(), Long.MAX_VALUE);
        Points reference = stage.stage("reference", 0)
                .draw(new UnboundedDraws((ExactDraws) job.target(), Space.of(job.target())), REFERENCE_DRAWS);
        bins = new Bins(density, reference);
        exact = figures(reference);
    }

    /**
     * Returns a pass with the largest share of an allowance used, a failure, or a measurement if the sampler is off and
     * mostly says so, or scatters too much to tell.
     */
    Outcome run(double level) {
        List<Result> results = new ArrayList<>();
        String doubt = "";
        for (int runs : RUNS) {
            int done = results.size();
            results.addAll(stage.map(runs - done, k -> SamplerRuns.result(job, stage, done + k)));
            Map<String, List<Figure>> errors = new LinkedHashMap<>();
            for (Result result : results) {
                for (Figure error : errors(result))
                    errors.computeIfAbsent(error.name, name -> new ArrayList<>())
                            .add(error);
            }
            doubt = "";
            double largest = 0;
            for (List<Figure> same : errors.values()) {
                Moments moments = Moments.of(
                        Points.wrap(1, same.stream().mapToDouble(Figure::value).toArray()));
                double excess = Math.abs(moments.mean()[0]) - same.get(0).allowance;
                largest = Math.max(largest, Math.abs(moments.mean()[0]) / same.get(0).allowance);
                if (excess <= 0) continue;
                double error = moments.sd()[0] / Math.sqrt(same.size() - 1);
                doubt = same.get(0).name + " is off by " + Outcome.brief(moments.mean()[0]) + " ± "
                        + Digits.significant(error, 2) + " over " + same.size() + " runs of "
                        + Digits.count(job.expectedCost()) + " evaluations, where " + same.get(0).allowance
                        + " is allowed";
                if (same.size() >= RUNS[1]
                        && excess
                                > error
                                        * TDistribution.of(same.size() - 1)
                                                .inverseSurvivalProbability(
                                                        level / 2 / errors.size() / (RUNS.length - 1)))
                    return miss(doubt, results);
            }
            if (doubt.isEmpty()) return Outcome.passed(Math.round(100 * largest) + "% in " + runs + " runs");
        }
        return Outcome.measured(doubt + ", but the runs scatter too much to call that a fault. "
                + warned(results).size() + " of them warn.");
    }

    private static Outcome miss(String text, List<Result> results) {
        List<Result> warned = warned(results);
        return 2 * warned.size() >= results.size()
                ? Outcome.measured(text + ", and the runs warn: "
                        + warned.get(0).warnings().get(0))
                : Outcome.failed(
                        text
                                + ", and most runs give no warning. Look at the weights, the acceptance test, and whether adaptation stops");
    }

    private static List<Result> warned(List<Result> results) {
        return results.stream().filter(result -> !result.warnings().isEmpty()).toList();
    }

    private List<Figure> errors(Result result) {
        List<Figure> figures = figures(Space.of(job.target()).toUnbounded(result.draws()));
        List<Figure> errors = new ArrayList<>();
        for (int k = 0; k < figures.size(); k++) {
            Figure figure = figures.get(k);
            errors.add(new Figure(figure.name, figure.value - exact.get(k).value, figure.allowance));
        }
        Double logZ = result.estimates().logZ();
        if (logZ != null && job.target() instanceof KnownLogZ known)
            errors.add(new Figure("log Z", logZ - known.logZ(), LOG_Z));
        return errors;
    }

    /** The spreads are taken about the exact centre, so that a chain which mixes slowly is not biased in them. */
    private List<Figure> figures(Points draws) {
        byte[][] sorted = bins.of(new Particles(density, draws));
        List<Figure> figures = new ArrayList<>();
        double allSquares = 0;
        double products = 0;
        int count = bins.coordinates();
        for (int f = 1; f <= count; f++) {
            double sum = 0;
            double squares = 0;
            for (int i = 0; i < draws.size(); i++) {
                double score = score(sorted[f][i]);
                sum += score / draws.size();
                squares += square(score) / draws.size();
                products += f == 1 ? 0 : score * score(sorted[f - 1][i]) / draws.size();
            }
            allSquares += squares;
            figures.add(new Figure("the mean of " + bins.name(f) + " in sds", sum, MEAN));
            // Half the error of a unit variance is about the relative error of the sd.
            figures.add(new Figure("the relative sd of " + bins.name(f), squares / 2, SPREAD));
        }
        figures.add(new Figure("the relative sd of all coordinates", allSquares / count / 2, JOINT_SPREAD));
        if (count > 1)
            figures.add(new Figure("the correlation of neighbouring coordinates", products / (count - 1), CORRELATION));
        return figures;
    }

    private static double score(byte bin) {
        return Bins.WIDTH * (bin - (Bins.COUNT - 1) / 2.0);
    }
}
