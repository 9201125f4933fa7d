package org.em2c.core.internal.frames;

import java.util.Arrays;
import java.util.Optional;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.jspecify.annotations.Nullable;

/** A proposal that is carried from a frame's coordinates to the target's, or the other way. */
public final class FramedProposal implements Proposal {
    private final Proposal source;
    private final LinearFrame frame;
    private final boolean entersFrame;
    private final @Nullable Parameters parameters;

    private FramedProposal(Proposal source, LinearFrame frame, boolean entersFrame, @Nullable Parameters parameters) {
        this.source = source;
        this.frame = frame;
        this.entersFrame = entersFrame;
        this.parameters = parameters;
    }

    /**
     * Returns a proposal of a frame in the target's coordinates.
     *
     * @param parameters the numbers by which a family saves both, or null if none does
     */
    public static Proposal fromFrame(Proposal proposal, LinearFrame frame, @Nullable Parameters parameters) {
        return new FramedProposal(proposal, frame, false, parameters);
    }

    /** Returns a proposal in a frame's coordinates. One that came from that frame is returned as it was. */
    public static Proposal toFrame(Proposal proposal, LinearFrame frame) {
        return proposal instanceof FramedProposal framed
                        && Arrays.equals(framed.frame.mean(), frame.mean())
                        && Arrays.deepEquals(framed.frame.lower(), frame.lower())
                        && Arrays.deepEquals(framed.frame.reflectors(), frame.reflectors())
                ? framed.source
                : new FramedProposal(proposal, frame, true, null);
    }

    /** Returns the frame that a proposal came from, if any. */
    public static @Nullable LinearFrame frameOf(Proposal proposal) {
        return proposal instanceof FramedProposal framed ? framed.frame : null;
    }

    @Override
    public int dimension() {
        return source.dimension();
    }

    @Override
    public void logDensity(Points points, double[] into) {
        source.logDensity(entersFrame ? frame.fromFrame(points) : frame.toFrame(points), into);
        double change = entersFrame ? frame.logVolume() : -frame.logVolume();
        for (int i = 0; i < points.size(); i++) into[i] += change;
    }

    @Override
    public void draw(RandomStream random, Points into) {
        source.draw(random, into);
        Points mapped = entersFrame ? frame.toFrame(into) : frame.fromFrame(into);
        System.arraycopy(mapped.values(), 0, into.values(), 0, into.values().length);
    }

    @Override
    public Optional<Parameters> parameters() {
        return Optional.ofNullable(parameters);
    }
}
