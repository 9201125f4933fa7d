package org.em2c.bench.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.api.Proposal;
import org.em2c.bench.Em2cCommand;
import org.em2c.bench.internal.csv.CsvFile;
import org.em2c.bench.internal.csv.Table;
import org.em2c.bench.internal.store.RunRecord;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.store.Sketches;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.core.Proposals;
import org.em2c.core.internal.spec.Json;

/** Checks of the files that a release stored. */
final class Samples {
    private Samples() {}

    static List<Path> files(Path top) throws IOException {
        try (Stream<Path> files = Files.list(top)) {
            return files.toList();
        }
    }

    static void copy(Path from, Path to) throws IOException {
        for (Path file : files(from)) {
            Path copy = to.resolve(file.getFileName());
            if (Files.isDirectory(file)) copy(file, Files.createDirectory(copy));
            else Files.copy(file, copy);
        }
    }

    /** Requires every value of a stored tree to be in one that was made from it. */
    private static void assertKept(JsonNode stored, JsonNode read, String place) {
        if (stored.isValueNode()) assertThat(read.asText()).as(place).isEqualTo(stored.asText());
        for (int i = 0; stored.isArray() && i < stored.size(); i++)
            assertKept(stored.get(i), read.path(i), place + "/" + i);
        stored.propertyStream()
                .filter(entry -> !entry.getKey().matches("checksum|formatVersion"))
                .forEach(
                        entry -> assertKept(entry.getValue(), read.path(entry.getKey()), place + "/" + entry.getKey()));
    }

    static void assertOpensWhole(Path file, Class<? extends Record> type) {
        assertKept(Json.readStored(file), Json.MAPPER.valueToTree(Sealed.read(file, type)), file.toString());
    }

    /** Also requires a copy of the study to give its tables again, with all the columns that they had. */
    static void assertStudyOpensWhole(Path study, Path folder, String... tables) throws IOException {
        assertOpensWhole(study.resolve("index.json"), StudyIndex.class);
        for (Path run : files(study.resolve("runs")))
            assertOpensWhole(run, run.toString().endsWith(".draws.json") ? Sketches.class : RunRecord.class);
        copy(study, folder);
        Em2cCommand.ok("report", folder);
        for (String table : tables) {
            String[] columns = CsvFile.read(study.resolve(table)).rows().get(0).cells().stream()
                    .filter(column -> !column.equals("verdict"))
                    .toArray(String[]::new);
            assertThat(Em2cCommand.columns(folder.resolve(table), columns))
                    .isEqualTo(Em2cCommand.columns(study.resolve(table), columns));
        }
    }

    /** Returns the log density of a run's proposal at its first draw. */
    static double logDensityAtFirstDraw(Path run) {
        Proposal proposal = Proposals.load(run.resolve("proposal.json"));
        double[] row = Table.read(run.resolve("samples.csv")).points().point(0);
        return Proposals.logDensity(proposal, Arrays.copyOf(row, proposal.dimension()));
    }
}
