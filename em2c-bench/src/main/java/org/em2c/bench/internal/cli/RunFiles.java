package org.em2c.bench.internal.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.bench.internal.report.Page;
import org.em2c.bench.internal.report.RunReport;
import org.em2c.bench.internal.run.DrawFiles;
import org.em2c.bench.internal.run.Outcome;
import org.em2c.bench.internal.run.RunSpec;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.spec.ProposalFile;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.internal.text.SafeFile;
import org.em2c.core.result.Result;

/**
 * The files that one run leaves in its folder.
 *
 * @param named the files that the user asked for, or none for all
 */
record RunFiles(OutputFolder folder, List<Extra> named, Terminal terminal) {
    private static final String PROPOSAL = "proposal.json";

    /** A larger importance sample is written only if it is asked for by name. */
    private static final int MOST_WEIGHTED_NUMBERS = 5_000_000;

    private static final List<String> NAMES = Stream.concat(
                    Stream.of(
                            RunRecord.FILE,
                            DrawFiles.SAMPLES,
                            PROPOSAL,
                            DrawFiles.WEIGHTED,
                            Page.FILE,
                            RunReport.SKETCHES),
                    IntStream.rangeClosed(1, DrawFiles.MOST_STAN_CHAINS)
                            .mapToObj(DrawFiles::stanFiles)
                            .flatMap(List::stream))
            .toList();

    enum Extra {
        SAMPLES,
        PROPOSAL,
        WEIGHTED,
        STAN,
        REPORT,
        NONE
    }

    /** Refuses a folder where the run would replace a file of the user's, or one that it reads. */
    void claim(RunSpec spec) {
        folder.claim(NAMES);
        List<Path> inputs = Stream.concat(
                        Stream.ofNullable(spec.reference()),
                        Stream.ofNullable(requireNonNull(spec.start()).proposal()))
                .toList();
        for (String name : NAMES) {
            if (inputs.contains(folder.resolve(name).toAbsolutePath().normalize())) {
                throw new InvalidInputException(folder.resolve(name)
                        + " is an input of this run, which would replace it. Choose another --out");
            }
        }
    }

    /** Writes the files of a run that succeeded, and removes what is left of an earlier one. */
    void write(RunSpec spec, Outcome outcome, ProposalFile proposals, Stage stage) {
        Result result = requireNonNull(outcome.result());
        DrawFiles draws = new DrawFiles(folder, result, stage);
        List<String> written = new ArrayList<>(List.of(RunRecord.FILE));
        if (wants(Extra.SAMPLES)) {
            draws.writeSamples();
            written.add(DrawFiles.SAMPLES);
        }
        folder.write(RunRecord.FILE, Json.pretty(Sealed.seal(outcome.record(), folder.path())));
        result.proposal()
                .filter(proposal -> wants(Extra.PROPOSAL))
                .flatMap(proposal -> proposals.toTree(proposal, result.names()))
                .ifPresent(tree -> {
                    folder.write(PROPOSAL, Json.pretty(tree));
                    written.add(PROPOSAL);
                });
        result.sample()
                .weighted()
                .filter(weighted -> wants(Extra.WEIGHTED) && fits(weighted))
                .ifPresent(weighted -> {
                    draws.writeWeighted(weighted);
                    written.add(DrawFiles.WEIGHTED);
                });
        if (wants(Extra.STAN)) written.addAll(writeStan(spec, draws));
        if (wants(Extra.REPORT)) {
            RunReport.write(outcome, terminal.commandLine(), folder);
            written.addAll(List.of(Page.FILE, RunReport.SKETCHES));
        }
        NAMES.stream().filter(name -> !written.contains(name)).forEach(folder::discard);
    }

    /** Says where the files are. */
    String whereabouts() {
        return "Results are in " + folder.path() + (wants(Extra.REPORT) ? ". Open " + folder.resolve(Page.FILE) : "");
    }

    private boolean wants(Extra extra) {
        return named.isEmpty() || named.contains(extra);
    }

    private boolean fits(Sample.Weighted weighted) {
        int numbers = weighted.points().values().length;
        if (!named.isEmpty() || numbers <= MOST_WEIGHTED_NUMBERS) return true;
        terminal.note(DrawFiles.WEIGHTED + " would hold " + Digits.count(numbers)
                + " numbers, and is left out. Name it in --files to have it.");
        return false;
    }

    /** The Stan files need the density of each draw. If the target fails at that, the rest of the run is still good. */
    private List<String> writeStan(RunSpec spec, DrawFiles draws) {
        try (Target target = spec.target().open()) {
            List<String> written = draws.writeStan(target, spec.seed());
            draws.stanRenames().ifPresent(terminal::note);
            return written;
        } catch (SafeFile.WriteException e) {
            throw e;
        } catch (RuntimeException e) {
            terminal.note("The Stan files are left out, because the target failed: " + e.getMessage());
            return List.of();
        }
    }
}
