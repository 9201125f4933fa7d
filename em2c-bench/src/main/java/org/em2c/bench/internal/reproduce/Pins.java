package org.em2c.bench.internal.reproduce;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.rank.Verdict;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.bench.internal.table.VerdictTables;
import org.em2c.core.internal.spec.Documents;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.text.SafeFile;
import org.em2c.core.internal.text.TextFile;

/** The project's pinned results for the paper, and the verdicts in the docs that are generated from them. */
public final class Pins {
    public static final String FILE = "pinned.json";

    private static final String SOURCE = "em2c-bench/src/main/resources/org/em2c/bench/internal/reproduce/" + FILE;
    private static final String DOC = "docs/reproduction.md";
    private static final String BEGIN = "<!-- The verdicts are generated from the pinned results. -->\n";
    private static final String END = "<!-- End of the verdicts. -->\n";

    private final Path checkout;

    private Pins(Path checkout) {
        this.checkout = checkout;
    }

    /** Returns the pinned results that this build holds. */
    public static ObjectNode builtIn() {
        return Paper.resource(FILE);
    }

    /** Returns the pins of the checkout that the launcher lies in, or throws {@link InvalidInputException}. */
    public static Pins ofCheckout() {
        Path home = Path.of(System.getProperty("em2c.launcher", "em2c"))
                .toAbsolutePath()
                .resolveSibling("");
        if (!Files.isRegularFile(home.resolve(SOURCE)))
            throw new InvalidInputException(
                    "--pin", "the project's own results can be pinned only in a checkout of it");
        return new Pins(home);
    }

    /**
     * Replaces the pinned runs of the given arms and seeds, keeps all others, and rewrites the verdicts in the docs.
     */
    public void update(List<StudyIndex.Arm> fresh) {
        Path source = checkout.resolve(SOURCE);
        Map<String, StudyIndex.Arm> arms = new LinkedHashMap<>();
        Sealed.bind(Json.readStored(source), StudyIndex.class, source).arms().forEach(arm -> arms.put(arm.name(), arm));
        fresh.stream()
                .filter(arm -> !arm.published().isEmpty())
                .forEach(arm -> arms.merge(
                        arm.name(),
                        arm.withRows(arm.rows().stream().map(Pins::bare).toList()),
                        Pins::merge));
        StudyIndex index = new StudyIndex(
                Json.FORMAT_VERSION, Paper.TITLE, "em2c reproduce gm4 mixtures planar bnn", List.copyOf(arms.values()));
        // A line for each arm and each run keeps a diff readable.
        SafeFile.write(source, Json.compact(Sealed.seal(index)).replaceAll("\\{\"(reading|seed)\":", "\n$0") + "\n");
        String doc = TextFile.read(checkout.resolve(DOC), Documents.MAX_BYTES);
        SafeFile.write(
                checkout.resolve(DOC),
                doc.substring(0, doc.indexOf(BEGIN))
                        + verdicts(index)
                        + doc.substring(doc.indexOf(END) + END.length()));
    }

    /** Returns the part of the docs that is generated from pinned results. */
    public static String verdicts(StudyIndex pinned) {
        List<Verdict> verdicts = Verdict.of(pinned);
        return BEGIN + "\n"
                + VerdictTables.tally(verdicts).stream()
                        .map(line -> "- " + line + "\n")
                        .collect(joining()) + "\n"
                + VerdictTables.of(verdicts).stream().map(TextTable::markdown).collect(joining("\n")) + "\n" + END;
    }

    private static StudyIndex.Arm merge(StudyIndex.Arm old, StudyIndex.Arm fresh) {
        Map<Long, StudyIndex.Row> rows = new TreeMap<>();
        if (Json.compact(old.spec()).equals(Json.compact(fresh.spec())))
            old.rows().forEach(row -> rows.put(row.seed(), row));
        fresh.rows().forEach(row -> rows.put(row.seed(), row));
        Map<Long, StudyIndex.Published> figures = new TreeMap<>();
        Stream.concat(old.published().stream(), fresh.published().stream())
                .forEach(figure -> figures.put(figure.line(), figure));
        return new StudyIndex.Arm(
                fresh.reading(),
                fresh.target(),
                fresh.sampler(),
                fresh.budget(),
                fresh.dimension(),
                fresh.spec(),
                fresh.goals(),
                List.copyOf(figures.values()),
                List.copyOf(rows.values()));
    }

    /** Drops what changes without any change to a result. */
    private static StudyIndex.Row bare(StudyIndex.Row row) {
        return new StudyIndex.Row(
                row.seed(),
                "",
                row.status(),
                row.evaluations(),
                row.nominal(),
                0,
                row.digest(),
                row.metrics(),
                row.floors(),
                row.logZ(),
                row.logZError(),
                List.of());
    }
}
