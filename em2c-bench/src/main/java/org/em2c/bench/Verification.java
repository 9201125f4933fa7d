package org.em2c.bench;

import java.nio.file.Path;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.run.Setups;
import org.em2c.bench.internal.run.Trials;
import org.em2c.bench.internal.verify.Baseline;
import org.em2c.bench.internal.verify.Verifier;
import org.em2c.bench.result.Rechecks;
import org.em2c.core.internal.plugin.CodeHashes;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.spec.ProposalFile;

/**
 * Runs stored results again from a test, with the plugins on the class path. Each setter changes this object and
 * returns it.
 *
 * <pre>{@code
 * Verification.of(Path.of("results/my-study")).run().assertPassed();
 * }</pre>
 */
public final class Verification {
    private Baseline baseline;
    private boolean statistical;

    private Verification(Baseline baseline) {
        this.baseline = baseline;
    }

    /**
     * Takes the folder of a study or of one run, or its {@code index.json} or {@code result.json} alone.
     *
     * @throws InvalidInputException if it holds no results
     */
    public static Verification of(Path results) {
        return new Verification(Baseline.read(results));
    }

    /** Sets whether to allow changes that are not statistically real. By default any changed bit fails. */
    public Verification statistical(boolean value) {
        statistical = value;
        return this;
    }

    /** Drops all but the first so many seeds of each sampler and target. */
    public Verification seeds(int most) {
        if (most < 1) throw new InvalidInputException("seeds", "must be at least 1, not " + most);
        baseline = baseline.select(arm -> true, most);
        return this;
    }

    /**
     * Does the runs, on all cores, and writes nothing.
     *
     * @throws InvalidInputException if a stored spec needs a plugin or a file that is missing
     */
    public Rechecks run() {
        Registry registry = Registry.ofClassPath();
        ProposalFile proposals = new ProposalFile(registry);
        return new Rechecks(
                new Verifier(new Setups(new Catalogue(registry), proposals, new CodeHashes()), new Trials(proposals))
                        .rerun(baseline, Runtime.getRuntime().availableProcessors(), outcome -> {})
                        .rechecks(),
                statistical);
    }
}
