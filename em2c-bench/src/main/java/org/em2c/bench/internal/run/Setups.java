package org.em2c.bench.internal.run;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.em2c.api.ExactDraws;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Metric;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.api.TargetSource;
import org.em2c.bench.internal.csv.Table;
import org.em2c.core.internal.plugin.CodeHashes;
import org.em2c.core.internal.plugin.Plugin;
import org.em2c.core.internal.run.Job;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.spec.ProposalFile;
import org.em2c.core.internal.spec.Script;
import org.em2c.core.internal.spec.SpecWriter;
import org.em2c.core.internal.text.Hash;
import org.jspecify.annotations.Nullable;

/** Checks a spec and fills it in, before any evaluation. */
@Singleton
public final class Setups {
    private final Catalogue catalogue;
    private final ProposalFile proposals;
    private final CodeHashes hashes;
    private final Map<Path, Table> references = new ConcurrentHashMap<>();

    @Inject
    public Setups(Catalogue catalogue, ProposalFile proposals, CodeHashes hashes) {
        this.catalogue = catalogue;
        this.proposals = proposals;
        this.hashes = hashes;
    }

    /**
     * Prepares the tree of a spec, whose relative paths lie in a folder.
     *
     * @throws InvalidInputException with the place in the spec
     */
    public Setup prepare(JsonNode tree, Path folder) {
        RunSpec given = RotatedSource.bind(tree, catalogue, folder);
        try (Target target = at("target", () -> given.target().open())) {
            InvalidInputException.check("target", () -> Job.check(target));
            Start start = Job.spelledOut(Objects.requireNonNullElseGet(given.start(), target::start), target);
            Proposal from = Job.start(start, target, proposals::read);
            Job job = at(
                    "sampler",
                    () -> Job.of(
                            target,
                            from,
                            given.sampler(),
                            given.budget(),
                            given.draws(),
                            given.seed(),
                            given.checkGradient()));
            Path file = given.reference();
            Points reference = file == null ? null : at("reference", () -> reference(file, given.target(), target));
            Map<String, Metric> metrics = new Metrics(catalogue)
                    .of(
                            given.metrics(),
                            target,
                            reference != null || target instanceof ExactDraws,
                            job.plan().draws());
            RunSpec spec = new RunSpec(
                    given.target(),
                    start,
                    given.seed(),
                    job.sampler(),
                    job.plan().budget().isPresent() ? job.plan().budget().getAsLong() : null,
                    job.plan().draws(),
                    List.copyOf(metrics.values()),
                    file,
                    given.curvePoints(),
                    given.checkGradient());
            return identify(spec, given, job, reference, metrics);
        }
    }

    private Points reference(Path file, TargetSource source, Target target) {
        Table table = references.computeIfAbsent(file, Table::read);
        return source instanceof RotatedSource rotated
                ? rotated.reference(table, target.names())
                : table.columns(target.names());
    }

    private Setup identify(
            RunSpec spec, RunSpec given, Job job, @Nullable Points reference, Map<String, Metric> metrics) {
        SpecWriter writer = new SpecWriter(catalogue, Path::toString);
        ObjectNode tree = RotatedSource.write(spec, writer).without("seed");
        Map<String, String> code = new TreeMap<>();
        Stream.concat(
                        writer.plugins().stream().map(Plugin::origin),
                        Stream.of(Target.class, Job.class, Setups.class).map(CodeHashes::origin))
                .distinct()
                .forEach(origin -> code.merge(
                        String.valueOf(origin.getFileName()),
                        hashes.of(origin),
                        (first, second) -> first + "+" + second));
        for (Plugin plugin : writer.plugins()) {
            if (plugin.provider() instanceof Script script) code.putAll(script.code());
        }
        // A file counts by its content, so that it may move. A folder, whose use is unknown, counts by its path.
        ObjectNode content = RotatedSource.write(spec, new SpecWriter(catalogue, Setups::contentHash))
                .without("seed");
        content.put(
                "inputs",
                spec.target().inputs().stream().map(Setups::contentHash).collect(joining(" ")));
        String fingerprint = new Hash()
                .add(Json.compact(content))
                .add(String.join(" ", new TreeSet<>(code.values())))
                .hex();
        String yardstick = Json.compact(content.retain("target", "inputs", "draws", "metrics", "reference"));
        return new Setup(
                spec,
                given.budget(),
                tree,
                job.plan(),
                job.nominalCost(),
                job.start(),
                reference,
                metrics,
                Metrics.goals(metrics, given.metrics() != null),
                job.target().dimension(),
                code,
                fingerprint,
                new Hash().add(yardstick).hex());
    }

    private static String contentHash(Path path) {
        try {
            return Files.isDirectory(path)
                    ? path.toString()
                    : Files.exists(path) ? new Hash().add(path).hex() : "missing";
        } catch (IOException e) {
            throw new InvalidInputException(path + " cannot be read: " + e.getMessage());
        }
    }

    /** Runs a plugin's code for the component at a key. Whatever it throws is a problem with the input. */
    private static <T> T at(String key, Supplier<T> step) {
        try {
            return step.get();
        } catch (InvalidInputException e) {
            throw e.inside(key);
        } catch (RuntimeException | LinkageError e) {
            throw new InvalidInputException(key, "cannot be set up: " + e);
        }
    }
}
