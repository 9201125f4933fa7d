package org.em2c.bench.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.rank.Standing;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.Sketch;
import org.em2c.bench.internal.store.Sketches;
import org.em2c.core.result.Iteration;
import org.jspecify.annotations.Nullable;

/** One figure of a {@link Gallery} in one reading, with its data. */
record Plate(
        String reading,
        String title,
        String caption,
        Gallery.Kind kind,
        List<Part> parts,
        Gallery.@Nullable Densities densities) {
    private static final int COLUMNS = 6;
    private static final int FRAME_POINTS = 400;
    private static final int PANEL_POINTS = 1000;

    /** What one arm adds: the draws of its first successful seed, or its mean curve. */
    record Part(
            String label,
            @Nullable String panel,
            List<String> names,
            @Nullable Sketch reference,
            List<Sketches.Snapshot> frames,
            String metric,
            List<Curve.Point> curve,
            @Nullable Mean floor) {}

    /** Returns the figures whose arms have stored runs. */
    static List<Plate> of(Gallery gallery, List<Contest> contests, RunStore store) {
        List<Plate> plates = new ArrayList<>();
        for (String reading : contests.stream().map(Contest::reading).distinct().toList()) {
            for (Gallery.Figure figure : gallery.figures()) {
                boolean together = figure.kind() == Gallery.Kind.REFERENCE;
                for (List<String> targets : together
                        ? List.of(figure.targets())
                        : figure.targets().stream().map(List::of).toList()) {
                    List<Part> parts = targets.stream()
                            .flatMap(target -> contests.stream()
                                    .filter(contest -> contest.reading().equals(reading)
                                            && contest.target().equals(target))
                                    .limit(1))
                            .flatMap(contest -> parts(figure, contest, store).stream())
                            .toList();
                    String title = figure.title() + (together ? "" : ": " + targets.get(0));
                    if (!parts.isEmpty())
                        plates.add(
                                new Plate(reading, title, figure.caption(), figure.kind(), parts, figure.densities()));
                }
            }
        }
        return plates;
    }

    private static List<Part> parts(Gallery.Figure figure, Contest contest, RunStore store) {
        List<Part> parts = new ArrayList<>();
        for (Gallery.Series series : figure.series()) {
            for (Standing standing : contest.standings()) {
                if (!standing.arm().sampler().equals(series.sampler())) continue;
                ArmRuns runs = new ArmRuns(standing.arm(), store);
                if (figure.kind() == Gallery.Kind.CURVES)
                    curve(series, contest, runs).ifPresent(parts::add);
                else
                    runs.example()
                            .ifPresent(example -> parts.add(draws(figure, series, contest, example, parts.isEmpty())));
            }
        }
        return parts;
    }

    private static Optional<Part> curve(Gallery.Series series, Contest contest, ArmRuns runs) {
        String metric = Objects.requireNonNullElse(contest.ranking(), "");
        Curve curve = new Curve(metric);
        runs.forEach(curve::add);
        return Optional.of(new Part(
                        series.label(),
                        series.panel(),
                        List.of(),
                        null,
                        List.of(),
                        metric,
                        curve.points(),
                        Mean.of(contest.floor(metric))))
                .filter(part -> !part.curve.isEmpty());
    }

    /** The first part of a target carries the reference, and the start, for all. */
    private static Part draws(
            Gallery.Figure figure, Gallery.Series series, Contest contest, ArmRuns.Example example, boolean first) {
        Gallery.Kind kind = figure.kind();
        boolean small =
                (kind == Gallery.Kind.FRAMES || kind == Gallery.Kind.FRAMES_BY_COST) && figure.densities() == null;
        int points = small ? FRAME_POINTS : PANEL_POINTS;
        List<Sketches.Snapshot> all = frames(example);
        Sketches.Snapshot last = all.get(all.size() - 1);
        List<Sketches.Snapshot> frames =
                switch (kind) {
                    case REFERENCE, CURVES -> List.of();
                    case DRAWS -> List.of(last);
                    case START_AND_DRAWS ->
                        first && all.get(0).iteration() == 0 ? List.of(all.get(0), last) : List.of(last);
                    case FRAMES, FRAMES_BY_COST -> earlyAndLast(all);
                };
        Sketch reference = example.sketches().reference();
        return new Part(
                kind == Gallery.Kind.REFERENCE ? contest.target() : series.label(),
                null,
                Excerpts.first(example.run().names(), 2),
                first && reference != null ? Excerpts.sketch(reference, points, 2) : null,
                Excerpts.frames(frames, COLUMNS, points),
                "",
                List.of(),
                null);
    }

    /** Returns the frames of a run, ending with its final draws. */
    private static List<Sketches.Snapshot> frames(ArmRuns.Example example) {
        List<Iteration> steps = example.run().iterations();
        int last = steps.isEmpty() ? 1 : steps.get(steps.size() - 1).iteration();
        List<Sketches.Snapshot> frames = new ArrayList<>(example.sketches().frames());
        frames.removeIf(frame -> frame.iteration() >= last);
        frames.add(new Sketches.Snapshot(
                last, example.run().evaluations().total(), example.sketches().draws()));
        return frames;
    }

    /** A proposal changes most at first, so all columns but the last come from the first half of the run. */
    private static List<Sketches.Snapshot> earlyAndLast(List<Sketches.Snapshot> all) {
        if (all.size() <= COLUMNS) return all;
        List<Sketches.Snapshot> chosen = new ArrayList<>(Excerpts.spread(
                Excerpts.first(all, Math.max(COLUMNS - 1, all.size() / 2 + 1)), COLUMNS - 1));
        chosen.add(all.get(all.size() - 1));
        return chosen;
    }
}
