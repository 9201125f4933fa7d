package org.em2c.core.check;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.api.Truth;
import org.em2c.core.internal.run.Posterior;
import org.em2c.core.internal.text.Hash;

/** Scores exact draws and poor ones of a test density. Both samples carry chains, weights and an estimate of log Z. */
final class MetricChecks {
    private static final int DRAWS = 2000;
    private static final int CHAINS = 4;
    private final Metric metric;
    private final Examination examination;
    private final TestDensity density = TestDensity.skewed();

    private record Known(Target target, Optional<Points> reference, Stage stage) implements Truth {}

    MetricChecks(Metric metric, Examination examination) {
        this.metric = metric;
        this.examination = examination;
    }

    void run() {
        Optional<String> obstacle = metric.obstacle(density, true);
        if (obstacle.isPresent()) {
            examination.check(
                    "ranking", () -> Outcome.skipped("it cannot score the test density: it " + obstacle.get()));
        } else if (examination.check("arguments", this::arguments)) {
            examination.check("ranking", this::ranking);
            examination.checkDeterminism(stage -> Double.toHexString(metric.score(sample(true), truth(stage))));
        }
    }

    private Truth truth(Stage stage) {
        return new Known(density, Optional.of(examination.serial("reference").draw(density, DRAWS + 500)), stage);
    }

    /** The poor sample is too wide and off to one side, with chains that disagree and uneven weights. */
    private Sample sample(boolean exact) {
        Points draws = examination.serial("sample").draw(density, DRAWS);
        double[] logWeights = new double[DRAWS];
        for (int i = 0; !exact && i < DRAWS; i++) {
            logWeights[i] = 2 + draws.get(i, 0);
            for (int j = 0; j < draws.dimension(); j++) draws.set(i, j, 2 * draws.get(i, j) + 10 + 3 * (i % CHAINS));
        }
        return new Posterior(Sample.of(draws).withChains(CHAINS).withWeights(draws, logWeights)).sample();
    }

    private Outcome arguments() {
        Sample sample = sample(false);
        Truth truth = truth(examination.serial("score"));
        Supplier<String> digest = () -> Hash.of(sample.draws())
                + Hash.of(truth.reference().orElseThrow())
                + Arrays.hashCode(sample.weighted().orElseThrow().logWeights());
        String before = digest.get();
        metric.score(sample, truth);
        metric.score(Sample.of(sample.draws()), truth);
        return before.equals(digest.get())
                ? Outcome.passed(
                        "takes a sample with or without weights and chains, and leaves it and the reference unchanged")
                : Outcome.failed(
                        "it changed the sample or the reference, which other metrics share. Sort or shift a copy");
    }

    private Outcome ranking() {
        double good = metric.score(sample(true), truth(examination.serial("score")));
        double poor = metric.score(sample(false), truth(examination.serial("score")));
        String scores = "exact draws score " + Outcome.brief(good) + " and poor ones " + Outcome.brief(poor);
        if (Double.isNaN(good) && Double.isNaN(poor))
            return Outcome.skipped("both samples score NaN, as if they lacked what it needs");
        if (metric.goal() == Metric.Goal.NONE) return Outcome.measured(scores);
        return (metric.goal() == Metric.Goal.LOWER ? good < poor : good > poor)
                ? Outcome.passed(scores)
                : Outcome.failed(scores + ", but its goal is " + metric.goal()
                        + ". Look at the sign of the score, or override goal()");
    }
}
