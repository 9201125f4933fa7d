package org.em2c.core.internal.run;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.em2c.api.Density;
import org.em2c.api.Plan;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Run;
import org.em2c.api.Stage;
import org.em2c.core.result.Iteration;
import org.jspecify.annotations.Nullable;

/** One run in progress, as its sampler sees it. */
final class MeteredRun implements Run {
    private static final int MOST_ITERATIONS = 2000;

    private final Meter meter;
    private final Proposal start;
    private final Plan plan;
    private final Optional<Proposal> prior;
    private final long pilotCost;
    private final Stage root;
    private final Observer observer;
    private final List<Iteration> iterations = new ArrayList<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private @Nullable CheckpointFile checkpoints;
    private int reports;
    private long lastSpent;
    private long began;
    private double savedAt;
    private double savingTook;

    /** Takes the start on the space of the meter, and when the run began by {@link System#nanoTime}. */
    MeteredRun(
            Job job,
            Meter meter,
            Proposal start,
            long began,
            Stage root,
            Observer observer,
            @Nullable CheckpointFile checkpoints) {
        this.start = start;
        this.began = began;
        plan = job.samplerPlan();
        prior = Job.prior(job.target(), meter.space());
        pilotCost = job.pilotCost();
        this.meter = meter;
        this.root = root;
        this.observer = observer;
        this.checkpoints = checkpoints;
    }

    @Override
    public Density target() {
        return meter;
    }

    @Override
    public Proposal start() {
        return start;
    }

    @Override
    public Optional<Proposal> prior() {
        return prior;
    }

    @Override
    public Plan plan() {
        return plan;
    }

    @Override
    public long spent() {
        return meter.spent();
    }

    @Override
    public Stage stage(String name, int iteration) {
        return root.stage(name, iteration);
    }

    @Override
    public void report(int left, Map<String, Double> diagnostics, Supplier<Points> draws) {
        long paused = System.nanoTime();
        reports++;
        Map<String, Double> scores = observer.iteration(
                reports,
                left,
                lastSpent,
                pilotCost + spent(),
                () -> meter.space().toUser(draws.get()));
        lastSpent = pilotCost + spent();
        if (reports % Math.max(1, 2 * Integer.highestOneBit(reports / MOST_ITERATIONS)) == 0
                || !scores.isEmpty()
                || left == 0) {
            iterations.add(new Iteration(reports, lastSpent, finite(diagnostics), finite(scores)));
        }
        if (iterations.size() > MOST_ITERATIONS) {
            int stride = 2 * Integer.highestOneBit(reports / MOST_ITERATIONS);
            iterations.removeIf(
                    kept -> kept.iteration() % stride != 0 && kept.metrics().isEmpty() && kept.iteration() != reports);
        }
        began += System.nanoTime() - paused;
    }

    @Override
    public synchronized void warn(String message) {
        warnings.add(message);
    }

    @Override
    public void checkpoint(Supplier<? extends Record> state) {
        if (checkpoints != null && checkpoints.isDue(seconds(), seconds() - savedAt, savingTook)) {
            long paused = System.nanoTime();
            CheckpointFile.Progress progress =
                    new CheckpointFile.Progress(meter.reading(), reports, iterations, warnings(), seconds());
            if (!checkpoints.save(progress, state.get(), start())) checkpoints = null;
            long took = System.nanoTime() - paused;
            began += took;
            savedAt = progress.seconds();
            savingTook = took / 1e9;
        }
    }

    @Override
    public <S extends Record> Optional<S> resume(Class<S> type) {
        Optional<CheckpointFile.Saved<S>> saved =
                checkpoints == null ? Optional.empty() : checkpoints.load(type, start());
        return saved.map(checkpoint -> {
            CheckpointFile.Progress progress = checkpoint.progress();
            meter.windOn(progress.meter());
            reports = progress.reports();
            lastSpent = pilotCost + spent();
            iterations.addAll(progress.iterations());
            progress.warnings().forEach(this::warn);
            began -= Math.round(progress.seconds() * 1e9);
            return checkpoint.state();
        });
    }

    double seconds() {
        return (System.nanoTime() - began) / 1e9;
    }

    List<Iteration> iterations() {
        return List.copyOf(iterations);
    }

    synchronized List<String> warnings() {
        return List.copyOf(warnings);
    }

    private static Map<String, Double> finite(Map<String, Double> numbers) {
        Map<String, Double> kept = new TreeMap<>(numbers);
        kept.values().removeIf(value -> !Double.isFinite(value));
        return Collections.unmodifiableMap(kept);
    }
}
