package org.em2c.bench.internal.run;

import static org.em2c.core.internal.numerics.Lanes.LANES;

import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KnownModes;
import org.em2c.api.SamplingException;
import org.em2c.api.Target;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.core.internal.run.CheckpointFile;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.run.OverspentException;
import org.em2c.core.internal.run.Runner;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.spec.ProposalFile;
import org.em2c.core.internal.text.SafeFile;
import org.em2c.core.result.Evaluations;
import org.em2c.core.result.Result;
import org.jspecify.annotations.Nullable;

/** Does one run and scores it. Whatever a plugin does wrong becomes the status of the record. */
@Singleton
public final class Trials {
    /** A run that has lasted this long saves a checkpoint at each iteration. */
    private static final double CHECKPOINT_AFTER_SECONDS =
            Double.parseDouble(System.getProperty("em2c.checkpointAfter", "2"));

    private final ProposalFile proposals;
    private final Map<String, Map<String, Double>> floors = new ConcurrentHashMap<>();

    @Inject
    public Trials(ProposalFile proposals) {
        this.proposals = proposals;
    }

    /** Returns the version of em2c. */
    public static String version() {
        return Objects.requireNonNullElse(Trials.class.getPackage().getImplementationVersion(), "unpackaged");
    }

    /**
     * Does the run of a seed.
     *
     * @param checkpoint where to keep its checkpoints and look for an earlier one, if anywhere
     * @param watch is given a way to ask, from any thread, what the run has spent
     * @throws UncheckedIOException if a checkpoint cannot be written
     */
    public Outcome run(
            Setup setup, long seed, Workers workers, @Nullable Path checkpoint, Consumer<LongSupplier> watch) {
        long began = System.nanoTime();
        Target target = null;
        Runner runner = null;
        try {
            target = setup.spec().target().open();
            Job job = new Job(
                    target,
                    setup.start(),
                    setup.spec().sampler(),
                    setup.plan(),
                    seed,
                    setup.spec().checkGradient());
            Runner started = new Runner(job);
            runner = started;
            watch.accept(() -> started.evaluations().total());
            Scoring scoring = new Scoring(setup, job, workers.stage(seed));
            Result result = runner.run(
                    workers,
                    scoring,
                    checkpoint == null
                            ? null
                            : new CheckpointFile(checkpoint, setup.key(seed), proposals, CHECKPOINT_AFTER_SECONDS));
            Outcome outcome = workers.call(() -> scored(setup, job, result, scoring));
            // A target may find only now that its answers were unsound, which fails this run and no other.
            target = null;
            job.target().close();
            return outcome;
        } catch (SafeFile.WriteException e) {
            throw e;
        } catch (RuntimeException | LinkageError | AssertionError | VirtualMachineError e) {
            Evaluations evaluations =
                    runner == null ? new Evaluations(0, 0, 0, setup.nominalCost()) : runner.evaluations();
            return new Outcome(
                    new RunRecord(
                            Json.FORMAT_VERSION,
                            setup.tree(seed),
                            status(e),
                            List.of(),
                            evaluations,
                            Map.of(),
                            Map.of(),
                            null,
                            null,
                            Map.of(),
                            List.of(),
                            "",
                            (System.nanoTime() - began) / 1e9,
                            provenance(setup, seed),
                            List.of(),
                            null),
                    null,
                    null);
        } finally {
            if (target != null) closeAfterFailure(target);
        }
    }

    private static void closeAfterFailure(Target target) {
        try {
            target.close();
        } catch (RuntimeException e) {
            // The run has failed already, and its first cause is the one to report.
        }
    }

    private Outcome scored(Setup setup, Job job, Result result, Scoring scoring) {
        // Not computeIfAbsent, which would hold a lock while threads wait for each other.
        String yardstick = setup.yardstick() + " " + job.seed();
        Map<String, Double> floor = floors.get(yardstick);
        floor = floor == null ? scoring.floors() : floor;
        floors.put(yardstick, floor);
        Scorer.Scores scores = scoring.metrics(result);
        List<String> warnings = new ArrayList<>(result.warnings());
        warnings.addAll(scoring.warnings(result, scores));
        RunRecord record = new RunRecord(
                Json.FORMAT_VERSION,
                setup.tree(job.seed()),
                RunRecord.OK,
                result.names(),
                result.evaluations(),
                scores.values(),
                floor,
                result.estimates(),
                job.target() instanceof KnownModes modes ? modes.modeShares(result.draws()) : null,
                result.sample().statistics(),
                warnings,
                result.digest(),
                result.seconds(),
                provenance(setup, job.seed()),
                result.iterations(),
                scores.worstViews().isEmpty() ? null : scores.worstViews());
        return new Outcome(record, result, scoring.sketches(result.draws()));
    }

    private static String status(Throwable failure) {
        if (failure instanceof OverspentException) return "overspent: " + failure.getMessage();
        if (failure instanceof SamplingException || failure instanceof InvalidInputException)
            return "failed: " + failure.getMessage();
        if (failure instanceof OutOfMemoryError)
            return "failed: the heap is full. Ask for fewer particles, draws or threads, or raise -Xmx in JAVA_OPTS";
        return "failed: " + failure
                + Arrays.stream(failure.getStackTrace())
                        .filter(frame -> frame.getModuleName() == null)
                        .findFirst()
                        .map(frame -> " at " + frame)
                        .orElse("");
    }

    private static RunRecord.Provenance provenance(Setup setup, long seed) {
        return new RunRecord.Provenance(
                setup.key(seed),
                version(),
                System.getProperty("java.version", ""),
                System.getProperty("os.name") + " " + System.getProperty("os.arch"),
                LANES.usesVectorApi(),
                Instant.ofEpochSecond(System.currentTimeMillis() / 1000).toString(),
                setup.code());
    }
}
