package org.em2c.bench.internal.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Limits;
import org.em2c.api.Points;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
    private static Table parse(String text) {
        return Table.of(CsvFile.of("f.csv", text));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a,b\n1.5,-2\n0.25,300\n",
                "a,b\r\n1.5,-2\r\n.25,3E+2",
                "a,b\r1.5,−2\r+0.25,300.\r",
                "\"\",\"a\",\"b\"\n\"1\",1.5,-2\n\"2\",0.25,300\n",
                "\"a\" \"b\"\n\"1\" 1.5 -2\n\"2\" 0.25 300\n",
                "\"\";\"a\";\"b\"\n\"u\";1,5;-2\n\"v\";0,25;300\n",
                ",a,b\n7,1.5,-2\n3,0.25,300\n",
                "Unnamed: 0,a,b\n0,1.5,-2\n1,0.25,300\n",
                "index,a,b\n0,1.5,-2\n1,0.25,300\n",
                "# model = \"m\nlp__,energy__,a,b\n# Adaptation, done\n-7,nan,1.5,-2\nlp__,energy__,a,b\n-8,1,0.25,300\n# Elapsed\n",
                "Draws; run 7,,,\n,,,\na,b,,\n\n1.5,-2,,\n,,,\n0.25,300,,\n",
                "sep=;\na;b\n1,5;-2\n0,25;300\n",
                "a\tb\n1,5\t-2\n0,25\t300\n",
                "a,b\n\"1,5\",-2\n\"0,25\",300\n",
                " a , \"b\" \n 1.5,\t-2 \n0.25,\t300\u00a0\n",
                ",,a,b\n,,1.5,-2\n,,0.25,300\n",
                "a,b,.chain,.draw\n1.5,-2,1,1\n0.25,300,1,2\n"
            })
    void readsWhatProgramsSave(String text) {
        Table table = parse(text);
        assertThat(table.names()).containsExactly("a", "b");
        assertThat(table.points().values()).containsExactly(1.5, 0.25, -2, 300);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1.5,-2\n0.25,300\n",
                "1,5;-2\n0,25;300",
                "# a b\n 1.5e+00  -2\n 2.5e-01 300\n",
                "My draws\n1.5,-2\n0.25,300\n",
                ",0,1\n0,1.5,-2\n1,0.25,300\n",
                "0,1\n1.50000000,-2.0\n0.25,300.0\n"
            })
    void readsFilesWithoutNames(String text) {
        assertThat(parse(text).points().values()).containsExactly(1.5, 0.25, -2, 300);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "label,a,b\nu,1.5,-2\nv,0.25,300\n",
                "a,label,b\n1.5,\"x, y\",-2\n0.25,NA,300\n",
                "a;b;label\n1,5;-2;\n0,25;300;2024-01-31\n",
                "\"\",\"a\",\"b\",\"label\"\n\"1\",1.5,-2,TRUE\n\"2\",0.25,300,FALSE\n"
            })
    void leavesOutAColumnOfTextWithANote(String text) {
        Table table = parse(text);
        assertThat(table.names()).containsExactly("a", "b");
        assertThat(table.points().values()).containsExactly(1.5, 0.25, -2, 300);
        assertThat(table.notes()).containsExactly("f.csv: left out the text in 'label'.");
        assertThatThrownBy(table::withoutText).hasMessageContaining("has text in 'label'");
    }

    static Stream<Arguments> stanFiles() {
        String cmdStan =
                "# method = sample (Default)\n#     num_warmup = 5\n#     save_warmup = %s\n#     thin = 2\n#     algorithm = %s\nlp__,a\n";
        String warmUp = "-inf,nan\n-9,90\n-8,80\n";
        String adapted =
                "# Adaptation terminated\n# Step size = 0.9\n# Diagonal elements of inverse mass matrix:\n# 1.1\n";
        String draws = "-1,1.5\n-2,2.5\n# \n#  Elapsed Time: 0.1 seconds (Warm-up)\n";
        String whole = cmdStan.formatted("1", "hmc") + warmUp + adapted + draws;
        return Stream.of(
                Arguments.of(whole, 1, 3),
                Arguments.of(whole.replace("\n", ",,\r\n"), 1, 3),
                Arguments.of(whole + whole, 2, 6),
                Arguments.of((whole + whole).replaceAll("(?m)^[^#\n]*,", ""), 2, 6),
                Arguments.of(whole + warmUp + adapted + draws, 2, 6),
                Arguments.of(cmdStan.formatted("true", "hmc") + warmUp + draws, 1, 3),
                Arguments.of("lp__,a\n" + warmUp.repeat(50) + adapted + draws, 1, 150),
                Arguments.of("# warmup=3\n# save_warmup=1\n# thin=1\nlp__,a\n" + warmUp + draws, 1, 3),
                Arguments.of(cmdStan.formatted("false (Default)", "hmc") + adapted + draws, 1, 0),
                Arguments.of((cmdStan.formatted("0 (Default)", "hmc") + adapted + draws).repeat(2), 2, 0),
                Arguments.of(cmdStan.formatted("1", "fixed_param") + draws, 1, 0),
                Arguments.of("# method = variational\nlp__,a\n# Stepsize adaptation complete.\n0,2\n" + draws, 1, 1));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("stanFiles")
    void leavesOutTheRowsThatStanWroteBeforeItsDraws(String text, int chains, int warmUpRows) {
        Table table = parse(text);
        assertThat(table.points().values()).hasSize(2 * chains).containsOnly(1.5, 2.5);
        assertThat(table.warmUpRows()).isEqualTo(warmUpRows);
        assertThat(table.notes()).hasSize(Math.min(1, warmUpRows));
    }

    static Stream<Arguments> refused() {
        return Stream.of(
                Arguments.of("", "no rows of numbers"),
                Arguments.of("a,b\n", "no rows of numbers"),
                Arguments.of("a,b\n\nNA,NA\n1,2\n", "line 3: column 1 holds 'NA'"),
                Arguments.of("a,b\n1,2\n#N/A,2\n", "line 3: column 1 holds '#N/A"),
                Arguments.of("a,b\n1,2\n1e999,2\n", "line 3: column 1 holds '1e999'"),
                Arguments.of("a,b\n1,2d\n3,4\n", "line 2: column 2 holds '2d'"),
                Arguments.of("a;b\n1;1.234,5\n2;12%\n", "line 2: column 2 holds '1.234,5'"),
                Arguments.of("a,b\n1,NA\n2,NA\n", "line 2: column 2 holds 'NA'"),
                Arguments.of("lp__,label\n1,u\n", "line 2: has no columns but text"),
                Arguments.of("# save_warmup = 1\n# num_warmup = 9\nlp__,a\n1,2\n", "warm-up alone"),
                Arguments.of("a,b\n1,2\n3\n", "line 3: column 2 is empty"),
                Arguments.of("a,b\n1,2\n3,4,5\n", "line 3: has a value in column 3"),
                Arguments.of("a,b\nu,v\n1,2\n", "line 2: holds no number"),
                Arguments.of("a,b\n1,5,2,5\n", "line 2: has 4 columns"),
                Arguments.of("a\n1,5\n2,25\n", "line 2: could be two columns"),
                Arguments.of("a\tb\n1,234\t5\n", "line 2: the comma in '1,234'"),
                Arguments.of("a;b\n1,5;2\n1.234;2\n", "line 2: '1,5' has a comma"),
                Arguments.of("0,1\n0.5,2.5\n", "line 1: could be column numbers"),
                Arguments.of("0,.5\n1,.5\n2,.5\n3,.5\n4,.5\n", "line 1: the first column counts"),
                Arguments.of("a,b\n1,2\n\"3,4\n5,6\n", "line 3: is not CSV"),
                Arguments.of("1,".repeat(2 * Limits.DIMENSION), "line 1: is not CSV"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("refused")
    void namesTheLineAndTheCause(String text, String message) {
        assertThatThrownBy(() -> parse(text))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageStartingWith("f.csv")
                .hasMessageContaining(message);
    }

    @Test
    void givesRowsOfTextFromAnEncodedFile(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("é.csv"), "# note\nnom;größe\n\n\"a;b\"; 2;;\n", StandardCharsets.UTF_16);
        assertThat(CsvFile.read(file).rows())
                .containsExactly(new CsvFile.Row(2, List.of("nom", "größe")), new CsvFile.Row(4, List.of("a;b", "2")));
    }

    @Property(seed = "1", tries = 300)
    void everyDialectGivesBackTheSameBits(
            @ForAll long seed,
            @ForAll @IntRange(min = 2, max = 5) int dimension,
            @ForAll @IntRange(min = 1, max = 130) int size) {
        Random random = new Random(seed);
        Points points = new Points(dimension, size);
        Arrays.setAll(points.values(), k -> random.nextGaussian() * Math.pow(10, random.nextInt(41) - 20));
        String separator = List.of(",", ";", "\t", ", ").get(random.nextInt(4));
        char mark = !separator.startsWith(",") && random.nextBoolean() ? ',' : '.';
        String quote = random.nextBoolean() ? "\"" : "";
        boolean header = random.nextBoolean();
        boolean index = header && random.nextBoolean();
        StringJoiner text = new StringJoiner(random.nextBoolean() ? "\n" : "\r\n");
        if (random.nextBoolean()) text.add("# saved; by, \"someone");
        for (int i = header ? -1 : 0; i < size; i++) {
            StringJoiner row = new StringJoiner(separator);
            if (index) row.add(i < 0 ? "" : Integer.toString(i));
            for (int j = 0; j < dimension; j++)
                row.add(quote
                        + (i < 0 ? "v" + j : Double.toString(points.get(i, j)).replace('.', mark))
                        + quote);
            text.add(row.toString());
            if (random.nextInt(10) == 0) text.add("");
        }
        Table table = parse(text.toString());
        assertThat(table.names()).hasSize(dimension).startsWith(header ? "v0" : "x1");
        assertThat(table.points().values()).containsExactly(points.values());
    }

    @Provide
    Arbitrary<String> noise() {
        return Arbitraries.of(
                        "0", "1", "2.5", "-", "e", ",", ",", ";", "\t", " ", "\n", "\n", "\r", "\"", "#", "a", "NA",
                        "lp__", "sep=")
                .list()
                .ofMaxSize(14)
                .map(parts -> String.join("", parts));
    }

    @Property(seed = "2", tries = 3000)
    void anyTextIsATableOrIsRefusedByName(@ForAll("noise") String text) {
        try {
            Table table = parse(text);
            assertThat(table.points().size()).isPositive();
            assertThat(Arrays.stream(table.points().values())).allMatch(Double::isFinite);
        } catch (InvalidInputException e) {
            assertThat(e).hasMessageStartingWith("f.csv");
        }
    }
}
