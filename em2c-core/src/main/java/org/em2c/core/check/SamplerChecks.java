package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import org.em2c.api.Points;
import org.em2c.api.Sampler;
import org.em2c.api.Stage;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.core.Model;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.result.Result;

/** Runs a sampler on targets whose draws and constants are known. */
final class SamplerChecks {
    private static final double[] MEAN = {1, -0.5};
    private static final double[] SD = {1.2, 0.6};
    private static final double CORRELATION = 0.6;
    private static final double LOG_Z = 3;
    private static final int DRAWS = 4000;
    private static final long BUDGET = 400_000;
    private static final int FEW_DRAWS = 500;
    private static final long SMALL_BUDGET = 53_000;
    /** Each is 4.8 standard errors or more of 600 independent draws, which keeps all six errors within the level. */
    private static final double MEAN_ERROR = 0.2;

    private static final double SD_ERROR = 0.15;
    private static final double CORRELATION_ERROR = 0.15;
    private static final double LOG_Z_ERROR = 0.25;

    /** The budget and the draws of each run on the further targets, in the plane and in more dimensions. */
    private static final long PLANE_BUDGET = 40_000;

    private static final long SPACE_BUDGET = 150_000;
    private static final int PLANE_DRAWS = 1000;
    private static final int SPACE_DRAWS = 2500;

    private final SamplerRuns runs;
    private final List<Testbed> added;
    private final Examination examination;
    private final Model plain = Model.of(2, SamplerChecks::logDensity);
    private final Model smooth = plain.withGradient(SamplerChecks::gradient);

    SamplerChecks(Sampler sampler, List<Testbed> added, Examination examination) {
        runs = new SamplerRuns(sampler);
        this.added = added;
        this.examination = examination;
    }

    private static double logDensity(double[] x) {
        double[] slope = gradient(x);
        return LOG_Z
                - LOG_2PI
                - log(SD[0] * SD[1] * Math.sqrt(1 - square(CORRELATION)))
                + (slope[0] * (x[0] - MEAN[0]) + slope[1] * (x[1] - MEAN[1])) / 2;
    }

    private static double[] gradient(double[] x) {
        double u = (x[0] - MEAN[0]) / SD[0];
        double v = (x[1] - MEAN[1]) / SD[1];
        double rest = 1 - square(CORRELATION);
        return new double[] {(CORRELATION * v - u) / rest / SD[0], (CORRELATION * u - v) / rest / SD[1]};
    }

    void run() {
        if (!examination.check("budget", this::budget)) return;
        boolean repeats = examination.check("determinism", this::determinism);
        Function<String, Stage> stages = repeats ? examination::parallel : examination::serial;
        if (!examination.check("known Gaussian", this::gaussian)) return;
        examination.check("other targets", () -> others(stages.apply("other targets")));
        examination.check("stated errors", () -> statedErrors(stages.apply("stated errors")));
    }

    private Job job(Target target, long budget, int draws) {
        return runs.job(target, Start.normal(0, 2), budget, draws);
    }

    /** Starts from a normal with the target's mean, and standard deviations that are wider by a factor. */
    private Job job(TestTarget target, double widening, long budget) {
        Moments moments = target.moments();
        Start start = Start.normal(
                moments.mean(),
                Arrays.stream(moments.sd()).map(sd -> widening * sd).toArray());
        return runs.job(target, start, budget, target.dimension() == 2 ? PLANE_DRAWS : SPACE_DRAWS);
    }

    private Outcome others(Stage stage) {
        Map<String, Job> jobs = new LinkedHashMap<>();
        for (TestTarget target : TestTarget.forSamplers()) {
            // In many dimensions the start is nearly right, so that slow mixing does no harm and only a bias shows.
            boolean plane = target.dimension() == 2;
            if (runs.takes(target))
                jobs.put(target.name(), job(target, plane ? 1.5 : 1.03, plane ? PLANE_BUDGET : SPACE_BUDGET));
        }
        for (Testbed bed : added)
            jobs.put(bed.name(), runs.job(bed.target(), bed.target().start(), BUDGET, SPACE_DRAWS));
        List<String> right = new ArrayList<>();
        List<String> warned = new ArrayList<>();
        for (Map.Entry<String, Job> entry : jobs.entrySet()) {
            Outcome outcome = new SamplerAccuracy(entry.getValue(), stage.stage(entry.getKey(), 0))
                    .run(Examination.LEVEL / jobs.size());
            String detail = "on " + entry.getKey() + ", " + outcome.detail();
            if (outcome.status() == Finding.Status.FAILED) return Outcome.failed(detail);
            if (outcome.status() == Finding.Status.PASSED) right.add(outcome.detail() + " on " + entry.getKey());
            else warned.add(detail);
        }
        return warned.isEmpty()
                ? Outcome.passed("the largest error, as a share of its allowance: " + String.join(", ", right))
                : Outcome.measured(String.join(" Also ", warned));
    }

    private Outcome statedErrors(Stage stage) {
        TestTarget target = TestTarget.skewed().withLogZ(LOG_Z);
        return StatedErrors.run(
                job(target, 1.5, PLANE_BUDGET),
                LOG_Z,
                TestTarget.SKEWED_MEAN,
                examination.effort(),
                Examination.LEVEL,
                stage);
    }

    private Outcome budget() {
        StringJoiner spent = new StringJoiner(" and ", "spent ", "");
        for (Job job : List.of(
                job(smooth, SMALL_BUDGET, FEW_DRAWS),
                job(runs.takes(plain) ? plain : smooth, 3 * SMALL_BUDGET / 2, FEW_DRAWS + 1))) {
            if (job.sampler() instanceof Record
                    && !job.sampler().sized(job.plan()).equals(job.sampler())) {
                return Outcome.failed(
                        "sizing it a second time changed it. sized must keep settings that already match the budget");
            }
            long total =
                    SamplerRuns.result(job, examination.seed(), 1).evaluations().total();
            String share = Digits.count(total) + " of " + Digits.count(job.expectedCost());
            if (!job.plan().isMatchedBy(total) && !job.sampler().stopsEarly())
                return Outcome.failed(
                        "it spent " + share
                                + " evaluations, and must spend 90 to 100%. Look at sized, or go on while run.remaining() allows");
            spent.add(share);
        }
        return Outcome.passed(spent + " evaluations");
    }

    private Outcome determinism() {
        Job job = job(smooth, SMALL_BUDGET, FEW_DRAWS);
        String first = SamplerRuns.result(job, examination.seed(), 1).digest();
        if (first.equals(SamplerRuns.result(job, examination.seed() + 1, 1).digest()))
            return Outcome.failed("two seeds gave the same draws. Take all randomness from run.stage");
        String threaded =
                SamplerRuns.result(job, examination.seed(), Examination.THREADS).digest();
        return Examination.determinism(
                first,
                first.equals(threaded)
                        ? first
                        : SamplerRuns.result(job, examination.seed(), 1).digest(),
                threaded);
    }

    private Outcome gaussian() {
        Job job = job(smooth, BUDGET, DRAWS);
        Result result = SamplerRuns.result(job, examination.seed(), 1);
        Points draws = result.draws();
        Moments moments = Moments.of(draws);
        double product = 0;
        for (int i = 0; i < DRAWS; i++)
            product += (draws.get(i, 0) - moments.mean()[0]) * (draws.get(i, 1) - moments.mean()[1]);
        List<String> misses = new ArrayList<>();
        for (int j = 0; j < 2; j++) {
            compare("the mean of x" + (j + 1), moments.mean()[j], MEAN[j], MEAN_ERROR * SD[j], misses);
            compare("the sd of x" + (j + 1), moments.sd()[j], SD[j], SD_ERROR * SD[j], misses);
        }
        compare(
                "the correlation",
                product / DRAWS / moments.sd()[0] / moments.sd()[1],
                CORRELATION,
                CORRELATION_ERROR,
                misses);
        Double logZ = result.estimates().logZ();
        if (logZ != null) compare("log Z", logZ, LOG_Z, LOG_Z_ERROR, misses);
        String assumption =
                "the limits assume that " + Digits.count(job.expectedCost()) + " evaluations give 600 effective draws";
        return misses.isEmpty()
                ? Outcome.passed(
                        "means, standard deviations" + (logZ == null ? " and correlation" : ", correlation and log Z")
                                + " are right (" + assumption + ")")
                : Outcome.failed(String.join("; ", misses) + " (" + assumption
                        + "). Look at the weights, the acceptance test and the warm-up");
    }

    private static void compare(String name, double value, double truth, double allowed, List<String> misses) {
        if (!(Math.abs(value - truth) <= allowed))
            misses.add(name + " is " + Outcome.brief(value) + ", not within " + Outcome.brief(allowed) + " of "
                    + Outcome.brief(truth));
    }
}
