package org.em2c.core.internal.spec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Positive;
import org.assertj.core.api.Assertions;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Numbers;
import org.em2c.api.Setting;
import org.em2c.core.internal.plugin.Registry;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DocumentsTest {
    record Inner(
            @Setting(help = "", byDefault = "1", above = 0) double rate) {}

    record Outer(
            @Setting(help = "", min = 1) int count,
            @Setting(help = "", byDefault = "{}") Inner inner,
            @Setting(help = "", byDefault = "plain") String name,
            @Setting(help = "", byDefault = "[]") List<Numbers> rows) {}

    private static final Outer EXPECTED = new Outer(1_000_000, new Inner(1e-4), "né", List.of());
    private static final Catalogue CATALOGUE = new Catalogue(new Registry(DocumentsTest.class.getClassLoader()));
    private static final Binder BINDER = new Binder(CATALOGUE, Path.of(""));

    @TempDir
    Path folder;

    private Outer read(String name, String text, Charset charset) throws IOException {
        return BINDER.record(Documents.read(Files.write(folder.resolve(name), text.getBytes(charset))), Outer.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void filesAsPeopleSaveThemReadAlike(String encoding) throws IOException {
        Charset charset = Charset.forName(encoding);
        assertThat(read(
                        "a.json",
                        "\uFEFF// note\r\n{\"count\": 1e6, /* more */ \"inner\": {\"rate\": 1e-4,}, # more\r\n \"name\": \"né\",}\r\n",
                        charset))
                .isEqualTo(EXPECTED);
        assertThat(read(
                        "a.YML",
                        "\uFEFF---\r\n# note\r\ncount: 1e6\r\ninner:\r\n  <<: {rate: 5}\r\n  rate: 1e-4\r\nname: né\r\n",
                        charset))
                .isEqualTo(EXPECTED);
        assertThat(read("no extension", "\uFEFFcount: 1_000_000\ninner: {rate: .0001}\nname: 'né'", charset))
                .isEqualTo(EXPECTED);
    }

    @Test
    void aQuotedNumberReadsAsTheNumber() throws IOException {
        Outer expected = new Outer(
                1000, new Inner(0.5), "0.50", List.of(new Numbers(List.of(2.0)), new Numbers(List.of(-1.5, 3.0))));
        assertThat(read(
                        "a.yaml",
                        "{count: '1e3', inner: {rate: \"0.5\"}, name: '0.50', rows: ['2', ['−1.5', ' 3 ']]}",
                        UTF_8))
                .isEqualTo(expected);
        assertThat(read("a.json", """
                {"count": "1000", "inner": {"rate": ".5"}, "name": "0.50", "rows": ["2", ["-1.5", 3]]}""", UTF_8)).isEqualTo(expected);
    }

    @Test
    void aQuotedInfinityIsNoBoundAndAQuotedTruthIsOne() {
        record Bounds(
                @Setting(help = "") List<@Nullable Double> lower,
                @Setting(help = "") boolean strict) {}
        assertThat(BINDER.record(
                        Documents.value("{lower: ['0', '-inf', '-Infinity', '-.inf'], strict: 'True'}"), Bounds.class))
                .isEqualTo(new Bounds(Arrays.asList(0.0, null, null, null), true));
    }

    @Test
    void aNoBreakSpaceIsNamedWhereItSpoilsYaml() {
        assertThatThrownBy(() -> read("a.yaml", "count: 1\nname:\u00a0a\nrows: []", UTF_8))
                .hasMessageContaining("no-break spaces");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a.json | {"count": 1, "count": 2}             | duplicate key 'count'
            a.yaml | {count: 1, count: 2}                 | line 1: duplicate key 'count'
            a.json | {"count": 1} {}                      | more after the end
            a.json | {"count": 1                          | line 1
            a.json | ``                                   | is empty
            a.yaml | &a {count: 1, inner: *a}             | alias of itself
            a.yaml | {cuont: 1}                           | cuont: unknown key 'cuont'. Did you mean 'count'?
            a.yaml | {}                                   | count: is missing
            a.yaml | {count: 1.5}                         | count: must be a whole number, not 1.5
            a.yaml | {count: '1.5'}                       | count: must be a whole number, not "1.5"
            a.yaml | {count: '1,500'}                     | not "1,500". Write a decimal point and no thousands separator
            a.yaml | {count: 1, inner: {rate: '0'}}       | inner.rate: must be above 0, not 0
            a.yaml | {count: 1, inner: {rate: 'NaN'}}     | inner.rate: must be a finite number
            a.yaml | {count: 1, inner: {rate: ''}}        | inner.rate: must be a finite number
            a.yaml | {count: 1e10}                        | past the limit
            a.yaml | {count: 1, inner: {rate: 0}}         | inner.rate: must be above 0, not 0
            a.yaml | {count: 1, inner: {rate: .inf}}      | inner.rate: must be a finite number
            a.yaml | {count: 1, rows: [1, [2, x]]}        | rows[1][1]: must be a finite number
            """)
    void mistakesAreNamedWithTheirPlace(String name, String text, String message) {
        assertThatThrownBy(() -> read(name, text, UTF_8))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"007", "3.10", "2024_01"})
    void aNumberThatStandsForTextKeepsItsSpelling(String word) throws IOException {
        assertThat(read("a.yaml", "{count: 1, name: " + word + "}", UTF_8).name())
                .isEqualTo(word);
    }

    @Test
    void inputPastTheLimitsIsRefused() {
        assertThatThrownBy(() -> Documents.json("[".repeat(100_000))).hasMessageContaining("limit of 50 levels");
        assertThatThrownBy(() -> YamlTree.read("[".repeat(100_000))).isInstanceOf(InvalidInputException.class);
        String doubling = "a0: &a0 [x, x]\n"
                + IntStream.range(1, 40)
                        .mapToObj(i -> "a" + i + ": &a" + i + " [*a" + (i - 1) + ", *a" + (i - 1) + "]\n")
                        .collect(joining());
        assertThatThrownBy(() -> YamlTree.read(doubling)).hasMessageContaining("aliases");
    }

    @Property(seed = "1", tries = 200)
    void writtenSettingsBindToThemselves(@ForAll @Positive int count, @ForAll long bits, @ForAll String name) {
        double rate = Double.longBitsToDouble(Math.floorMod(bits, Double.doubleToLongBits(Double.MAX_VALUE)) + 1);
        Outer settings = new Outer(count, new Inner(rate), name, List.of(Numbers.of(rate), Numbers.of(-rate, count)));
        assertThat(BINDER.record(
                        Documents.json(Json.pretty(new SpecWriter(CATALOGUE, Path::toString).record(settings))),
                        Outer.class))
                .isEqualTo(settings);
    }

    @Provide
    Arbitrary<String> nearSpecs() {
        return Arbitraries.of(
                        "{",
                        "}",
                        "[",
                        "]",
                        ":",
                        ": ",
                        ",",
                        "\n",
                        "  ",
                        "\"",
                        "count",
                        "\"count\"",
                        "inner",
                        "rows",
                        "rate",
                        "1",
                        "-1e999",
                        "null",
                        "&a ",
                        "*a",
                        "<<",
                        "- ",
                        "!!",
                        "? ",
                        "#",
                        "\\u")
                .list()
                .ofMaxSize(14)
                .map(tokens -> String.join("", tokens));
    }

    @Property(seed = "1", tries = 1500)
    void anyTextBindsOrIsRefusedCleanly(@ForAll("nearSpecs") String text, @ForAll boolean json) {
        Throwable thrown = Assertions.catchThrowable(
                () -> BINDER.record(json ? Documents.json(text) : YamlTree.read("count: 1\n" + text), Outer.class));
        assertThat(thrown == null || thrown instanceof InvalidInputException)
                .as("%s", thrown)
                .isTrue();
    }
}
