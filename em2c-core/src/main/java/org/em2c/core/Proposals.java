package org.em2c.core;

import java.nio.file.Path;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.spec.ProposalFile;
import org.em2c.core.internal.text.SafeFile;
import org.em2c.core.result.Result;

/** Saves, loads and uses learned proposals. */
public final class Proposals {
    private Proposals() {}

    /**
     * Writes a result's proposal in the format of {@code proposal.json}, replacing the file.
     *
     * @throws InvalidInputException if the result has no proposal, or its family cannot save it
     */
    public static void save(Result result, Path file) {
        SafeFile.write(
                file,
                Json.pretty(result.proposal()
                        .flatMap(proposal -> files().toTree(proposal, result.names()))
                        .orElseThrow(
                                () -> new InvalidInputException("this result has no proposal that can be saved"))));
    }

    /**
     * Reads a saved proposal, in the coordinates of the target that it was learned on.
     *
     * @throws InvalidInputException if the file is missing or damaged, or its family is not on the class path
     */
    public static Proposal load(Path file) {
        return files().read(file);
    }

    /** Returns independent draws from a proposal. */
    public static Points draw(Proposal proposal, int count, long seed) {
        if (count < 0) throw new InvalidInputException("count", "cannot be negative");
        return Workers.serial(seed).draw(proposal, count);
    }

    /** Returns a proposal's log density at a point. */
    public static double logDensity(Proposal proposal, double... point) {
        if (point.length != proposal.dimension())
            throw new InvalidInputException(
                    "the proposal has " + proposal.dimension() + " coordinates, not " + point.length);
        double[] value = new double[1];
        proposal.logDensity(Points.of(point), value);
        return value[0];
    }

    private static ProposalFile files() {
        return new ProposalFile(Registry.ofClassPath());
    }
}
