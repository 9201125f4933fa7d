package org.em2c.bench.internal.cli;

import com.google.inject.Module;
import jakarta.inject.Inject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.em2c.api.InvalidInputException;
import org.em2c.api.SamplingException;
import org.em2c.bench.internal.reproduce.Paper;
import org.em2c.bench.internal.reproduce.Pins;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.store.RunStore;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.verify.Baseline;
import org.em2c.bench.internal.verify.JunitXml;
import org.em2c.bench.internal.verify.Verifier;
import org.em2c.bench.result.Rechecks;
import org.em2c.core.internal.spec.Documents;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.text.SafeFile;
import org.em2c.core.internal.text.TextFile;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "verify",
        description = "Run stored results again, and fail if any has changed. A stored spec is code, as any spec is.")
final class VerifyCommand implements WiredCommand {

    @CommandLine.Parameters(
            arity = "0..1",
            paramLabel = "DIR",
            description = "The results of a study or a run. By default the project's pinned results for the paper.")
    @Nullable
    Path results;

    @Option(
            names = "--table",
            split = ",",
            paramLabel = "TABLE",
            description = "Only these of the paper's tables: ${COMPLETION-CANDIDATES}. By default all but bnn.")
    List<Paper.Table> tables = new ArrayList<>();

    @Option(names = "--seeds", paramLabel = "R", description = "Only the first R seeds of each result.")
    Integer seeds = Integer.MAX_VALUE;

    @Option(names = "--quick", description = "Only one run for each kind of sampler.")
    boolean quick;

    @Option(
            names = "--statistical",
            description = "Allow changes that are within chance, as after a deliberate change of bits.")
    boolean statistical;

    @Option(names = "--pin", description = "Accept the changes: store the fresh results in place of the old ones.")
    boolean pin;

    @Option(names = "--junit", paramLabel = "FILE", description = "Write a JUnit XML report.")
    @Nullable
    Path junit;

    @Mixin
    ThreadsOption threads;

    @Mixin
    PluginOption plugins;

    @Inject
    Verifier verifier;

    @Inject
    Terminal terminal;

    @Inject
    Progress.Factory progresses;

    @Override
    public List<Module> modules() {
        return List.of(plugins.module());
    }

    @Override
    public Integer call() {

        Baseline baseline = baseline();
        Optional<Pins> project = pin && results == null ? Optional.of(Pins.ofCheckout()) : Optional.empty();
        Optional<Path> pinned = Optional.ofNullable(pin ? results : null).map(this::pinnable);
        // An index that was committed alone stays alone.
        Optional<OutputFolder> folder = pinned.map(OutputFolder::new).filter(OutputFolder::hasLedger);
        folder.ifPresent(output -> output.claim(StudySession.FILES));
        Optional<Path> report = Optional.ofNullable(junit).map(Path::toAbsolutePath);
        report.ifPresent(VerifyCommand::requireOurs);
        if (results != null) terminal.note("Verifying " + baseline.source());

        Verifier.Rerun rerun;
        AtomicInteger done = new AtomicInteger();
        try (Progress progress = progresses.start(
                "runs",
                baseline.index().arms().stream()
                        .mapToInt(arm -> arm.rows().size())
                        .sum())) {
            progress.follow(done::get);
            rerun = verifier.rerun(baseline, threads.count(), outcome -> {
                if (outcome.record().succeeded())
                    folder.ifPresent(into -> new RunStore(into.path()).put(outcome.record(), outcome.sketches()));
                done.incrementAndGet();
            });
        }
        Rechecks rechecks = new Rechecks(rerun.rechecks(), statistical);
        terminal.print(pin ? rechecks.toString().replaceAll("(?m)^FAILED ", "changed ") : rechecks.toString());
        report.ifPresent(file -> SafeFile.write(file, JunitXml.of(rechecks)));
        if (pin && failures(rerun.arms()) > failures(baseline.index().arms()))
            throw new SamplingException("nothing is pinned, because runs that had succeeded now fail");
        project.ifPresent(pins -> pins.update(rerun.arms()));
        StudyIndex fresh = new StudyIndex(
                Json.FORMAT_VERSION, baseline.index().title(), baseline.index().command(), rerun.arms());
        if (folder.isPresent()) StudySession.store(fresh, folder.get());
        else
            pinned.ifPresent(
                    path -> SafeFile.write(path.resolve(StudyIndex.FILE), Json.pretty(Sealed.seal(fresh, path))));
        if (pin) terminal.note("The fresh results are pinned.");
        else if (!rechecks.passed()) terminal.note("If the changes are meant, accept them with --pin.");
        return pin || rechecks.passed() ? 0 : Main.FAILED;
    }

    private Baseline baseline() {
        if (seeds < 1) throw new InvalidInputException("--seeds", "must be at least 1, not " + seeds);
        Baseline all = results == null ? Baseline.of(Pins.builtIn(), Path.of(Pins.FILE)) : Baseline.read(results);
        List<Paper.Table> wanted = tables.isEmpty() && results == null ? Paper.Table.USUAL : tables;
        Baseline some = all.select(
                arm -> wanted.isEmpty() || arm.published().stream().anyMatch(figure -> Paper.isIn(figure, wanted)),
                seeds);
        if (some.index().arms().isEmpty())
            throw new InvalidInputException(
                    all.source() + " holds no results" + (wanted.isEmpty() ? "" : " for the tables " + wanted));
        return quick ? some.quick() : some;
    }

    private Path pinnable(Path folder) {
        if (!Files.isRegularFile(folder.resolve(StudyIndex.FILE)))
            throw new InvalidInputException("--pin", "needs the folder of a study. For one run, do `em2c run` again");
        if (quick || !tables.isEmpty() || seeds < Integer.MAX_VALUE)
            throw new InvalidInputException(
                    "--pin", "renews a whole folder, so it does not go with --quick, --table or --seeds");
        return folder;
    }

    private static void requireOurs(Path report) {
        if (Files.exists(report) && !JunitXml.isOurs(TextFile.read(report, Documents.MAX_BYTES))) {
            throw new InvalidInputException(
                    report + " was not written by em2c, and is left as it is. Choose another --junit");
        }
    }

    private static long failures(List<StudyIndex.Arm> arms) {
        return arms.stream()
                .flatMap(arm -> arm.rows().stream())
                .filter(row -> !row.succeeded())
                .count();
    }
}
