package org.em2c.core.sampler;

import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.em2c.api.Density;
import org.em2c.api.Plan;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.core.internal.autoregressive.SavedMixtures;
import org.em2c.core.internal.frames.FramedDensity;
import org.em2c.core.internal.frames.FramedProposal;
import org.em2c.core.internal.frames.LinearFrame;

/** A run as it looks in the coordinates of a frame. Its stages are apart from those of the run. */
final class FramedRun implements Run {
    private final Run run;
    private final LinearFrame frame;
    private final Density target;
    private final Proposal start;

    FramedRun(Run run, LinearFrame frame) {
        this.run = run;
        this.frame = frame;
        target = new FramedDensity(run.target(), frame);
        start = FramedProposal.toFrame(run.start(), frame);
    }

    /** Returns a weighted sample of the frame, with its proposal, in the target's coordinates. */
    Sample fromFrame(Sample sample) {
        Sample.Weighted weighted = sample.weighted().orElseThrow();
        return sample.withDraws(frame.fromFrame(sample.draws()))
                .withWeights(frame.fromFrame(weighted.points()), weighted.logWeights())
                .withProposal(SavedMixtures.fromFrame(sample.proposal().orElseThrow(), frame))
                .withStatistic("frameAxes", frame.reflectors().length);
    }

    @Override
    public Density target() {
        return target;
    }

    @Override
    public Proposal start() {
        return start;
    }

    @Override
    public Plan plan() {
        return run.plan();
    }

    @Override
    public long spent() {
        return run.spent();
    }

    @Override
    public Stage stage(String name, int iteration) {
        return run.stage("frame", 0).stage(name, iteration);
    }

    @Override
    public void report(int left, Map<String, Double> diagnostics, Supplier<Points> draws) {
        run.report(left, diagnostics, () -> frame.fromFrame(draws.get()));
    }

    @Override
    public void warn(String message) {
        run.warn(message);
    }

    @Override
    public void checkpoint(Supplier<? extends Record> state) {
        run.checkpoint(state);
    }

    @Override
    public <S extends Record> Optional<S> resume(Class<S> type) {
        return run.resume(type);
    }
}
