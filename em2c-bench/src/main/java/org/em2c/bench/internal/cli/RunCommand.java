package org.em2c.bench.internal.cli;

import com.google.inject.Module;
import jakarta.inject.Inject;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.em2c.api.InvalidInputException;
import org.em2c.api.SamplingException;
import org.em2c.bench.internal.run.Outcome;
import org.em2c.bench.internal.run.Setup;
import org.em2c.bench.internal.run.Setups;
import org.em2c.bench.internal.run.Trials;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.table.RunSummary;
import org.em2c.core.internal.run.CheckpointFile;
import org.em2c.core.internal.runtime.Workers;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.spec.ProposalFile;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "run", description = "Run one sampler on one target.")
final class RunCommand implements WiredCommand {
    private static final String CHECKPOINT = ".em2c-checkpoint";

    @Mixin
    SpecOptions spec;

    @Option(names = "--seed", paramLabel = "S", description = "The seed, in place of the spec's.")
    @Nullable
    Long seed;

    @Option(names = "--budget", paramLabel = "B", description = "The budget of evaluations, in place of the spec's.")
    @Nullable
    Long budget;

    @Option(
            names = "--files",
            split = ",",
            paramLabel = "NAME",
            description = "Write only these beside result.json: samples, proposal, weighted, stan, report, or none.")
    List<RunFiles.Extra> files = new ArrayList<>();

    @Mixin
    ThreadsOption threads;

    @Mixin
    PluginOption plugins;

    @Inject
    Setups setups;

    @Inject
    Trials trials;

    @Inject
    ProposalFile proposals;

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

        Setup setup = spec.read((tree, folder) -> {
            if (tree.has("samplers"))
                throw new InvalidInputException(
                        "samplers", "makes this a study. Use `em2c compare`, or give one `sampler`");
            if (seed != null) tree.put("seed", seed);
            if (budget != null) tree.put("budget", budget);
            return setups.prepare(tree, folder);
        });
        if (spec.dryRun) {
            terminal.print(Json.pretty(setup.tree(setup.spec().seed())));
            return 0;
        }
        OutputFolder folder = spec.folder();
        RunFiles output = new RunFiles(folder, files, terminal);
        output.claim(setup.spec());
        try (Workers workers = new Workers(threads.count())) {
            if (Files.exists(folder.resolve(CHECKPOINT)))
                terminal.note("Found a checkpoint; the run goes on from it if it is this run's.");
            Outcome outcome;
            try (Progress progress =
                    progresses.start("evaluations", setup.plan().budget().orElse(setup.nominalCost()))) {
                outcome = trials.run(setup, setup.spec().seed(), workers, folder.resolve(CHECKPOINT), progress::follow);
            }
            if (outcome.result() == null)
                throw new SamplingException("the run " + outcome.record().status());
            output.write(setup.spec(), outcome, proposals, workers.stage(0));
            CheckpointFile.delete(folder.resolve(CHECKPOINT));
            terminal.deliver(outcome.result());
            terminal.print(RunSummary.of(outcome.record()));
            terminal.note(output.whereabouts());
        }
        return 0;
    }
}
