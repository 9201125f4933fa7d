package org.em2c.bench.internal.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.em2c.bench.Em2cCommand.ok;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.em2c.api.Points;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScoreCommandTest {
    private static final List<String> NAMES = List.of("mu", "b[10]", "b[2]", "tau");

    @TempDir
    Path folder;

    /** Writes normal draws, with tau shifted, in some order of the columns. */
    private Path file(long seed, double shift, int... order) throws IOException {
        Points points = new Points(NAMES.size(), 500);
        Workers.serial(seed).random(0).normals(points.values());
        StringBuilder text =
                new StringBuilder(Arrays.stream(order).mapToObj(NAMES::get).collect(joining(",", "", "\n")));
        for (int i = 0; i < points.size(); i++) {
            double[] point = points.point(i);
            point[3] += shift;
            text.append(Arrays.stream(order)
                    .mapToObj(j -> Double.toString(point[j]))
                    .collect(joining(",", "", "\n")));
        }
        return Files.writeString(Files.createTempFile(folder, "draws", ".csv"), text);
    }

    @Test
    void ksComesFirstWithItsWorstViewAndTheOrderOfColumnsChangesNothing() throws IOException {
        String scores =
                ok("score", file(1, 1, 0, 1, 2, 3), file(2, 0, 0, 1, 2, 3)).out();
        // Unit normals 1 apart have a distance of 2Φ(½) − 1 = 0.383.
        assertThat(scores.lines().toList().get(1)).matches("ks +0\\.[34]\\d+ +0\\.\\d+ +tau");
        assertThat(scores).contains("sw2", "energy", "mean of tau");
        assertThat(ok("score", file(1, 1, 3, 1, 0, 2), file(2, 0, 0, 1, 2, 3)).out())
                .isEqualTo(scores);
        assertThat(ok("score", file(1, 1, 0, 1, 2, 3), file(2, 0, 2, 3, 1, 0)).out())
                .isEqualTo(scores);
    }

    @Test
    void itSaysWhatItLeftOutAndWhatItTookInOrder() throws IOException {
        Path labelled = Files.writeString(folder.resolve("a.csv"), "mu,label\n1.5,low\n0.2,low\n7,high\n");
        Path other = Files.writeString(folder.resolve("b.csv"), "nu\n1.5\n0.2\n7\n");
        assertThat(ok("score", labelled, other).err()).contains("left out the text in 'label'", "in that order");
    }
}
