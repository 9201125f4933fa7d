package org.em2c.bench.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Metric;
import org.em2c.core.internal.spec.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoredFormatsTest {
    private static StudyIndex index(String label, double score, long seed) {
        StudyIndex.Row row = new StudyIndex.Row(
                seed, "", label, 1, 2, 0.5, "", Map.of("m", score), Map.of(), score, null, List.of(label));
        return new StudyIndex(
                Json.FORMAT_VERSION,
                label,
                "",
                List.of(new StudyIndex.Arm(
                        "",
                        label,
                        label,
                        null,
                        1,
                        TextNode.valueOf(label),
                        Map.of("m", Metric.Goal.LOWER),
                        List.of(),
                        List.of(row))));
    }

    private static <T> T withFile(byte[] bytes, Function<Path, T> read) throws IOException {
        Path file = Files.createTempFile("stored", ".json");
        try {
            return read.apply(Files.write(file, bytes));
        } finally {
            Files.delete(file);
        }
    }

    @Property(seed = "1", tries = 200)
    void anIndexReadsBackWhole(@ForAll String label, @ForAll long bits, @ForAll long seed) throws IOException {
        StudyIndex index = index(
                label, Double.longBitsToDouble(bits % Double.doubleToLongBits(Double.MAX_VALUE) & ~(1L << 52)), seed);
        assertThat(StoredFormatsTest.<StudyIndex>withFile(
                        Json.pretty(Sealed.seal(index)).getBytes(UTF_8), file -> Sealed.read(file, StudyIndex.class)))
                .isEqualTo(index);
    }

    @Property(seed = "1", tries = 400)
    void damageIsNoticedOrHarmless(@ForAll int place, @ForAll byte value, @ForAll boolean cut) throws IOException {
        StudyIndex index = index("label", 0.25, 7);
        byte[] bytes = Json.pretty(Sealed.seal(index)).getBytes(UTF_8);
        int at = Math.floorMod(place, bytes.length);
        bytes[at] = value;
        assertThat(StoredFormatsTest.<Boolean>withFile(cut ? Arrays.copyOf(bytes, at) : bytes, file -> {
                    try {
                        return Sealed.read(file, StudyIndex.class).equals(index);
                    } catch (InvalidInputException e) {
                        return e.getMessage().contains(file.toString());
                    }
                }))
                .isTrue();
    }

    @Test
    void aLaterFormatIsRefusedByName() {
        assertThatThrownBy(() -> withFile("{\"formatVersion\": 99}".getBytes(UTF_8), Json::readStored))
                .hasMessageContaining("format version 99");
    }

    @Test
    void aWriteThatFailsLeavesTheOldFileAndNoOther(@TempDir Path path) {
        OutputFolder folder = new OutputFolder(path);
        folder.write("runs.csv", "old");
        assertThatThrownBy(() -> folder.write("runs.csv", out -> {
                    out.write(new byte[100_000]);
                    throw new IOException("No space left on device");
                }))
                .hasMessageContainingAll("runs.csv", "No space left");
        assertThat(path.resolve("runs.csv")).hasContent("old");
        assertThat(path.toFile().list()).containsExactlyInAnyOrder("runs.csv", ".em2c-files");
    }
}
