package org.em2c.bench.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.em2c.api.Points;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplyParserTest {
    private static Request request(int size, int dimension, boolean gradient) {
        return new Request(
                new Points(dimension, size), new double[size], gradient ? new Points(dimension, size) : null, null);
    }

    private static ReplyParser read(Request request, String text) throws ReplyParser.BadReplyException {
        ReplyParser parser = new ReplyParser();
        parser.expect(request);
        byte[] bytes = text.getBytes(UTF_8);
        parser.read(bytes, bytes.length);
        return parser;
    }

    @ParameterizedTest
    @CsvSource({
        "inf,Infinity",
        "+Inf,Infinity",
        "-Inf,-Infinity",
        "-Infinity,-Infinity",
        "-INF,-Infinity",
        "-Inf32,-Infinity",
        "1.#INF,Infinity",
        "-1.#INF00,-Infinity",
        "-∞,-Infinity",
        "-1e999,-Infinity",
        "nan,NaN",
        "-nan,NaN",
        "NaN,NaN",
        "NA,NaN",
        "-nan(ind),NaN",
        "-1.#IND00,NaN",
        "1.#QNAN,NaN",
        "1e-04,0.0001",
        "-.5,-0.5",
        "+3.,3",
        "1.5D+002,150",
        "2.5f-1,0.25",
        "-0x1.8p+1,-3"
    })
    void readsWhatLanguagesPrint(String word, String value) throws Exception {
        Request request = request(1, 1, false);
        assertThat(read(request, word + "\n").isComplete()).isTrue();
        assertThat(request.logDensity()).containsExactly(Double.parseDouble(value));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1,5",
                "[1]",
                "1d",
                "2f",
                "-",
                ".",
                "e",
                "1e",
                "1.2.3",
                "1-2",
                "--1",
                "info",
                "None",
                "np.float64(1.0)",
                "0x10",
                "1_000"
            })
    void refusesOtherWords(String word) {
        assertThatThrownBy(() -> read(request(1, 1, false), word + "\n"))
                .hasMessageContaining("'" + word + "' where a number was due");
    }

    @Test
    void countsTheNumbersOfALine() throws Exception {
        assertThatThrownBy(() -> read(request(2, 2, true), "1 2 3\n1 2\n")).hasMessageContaining("2 numbers on line 2");
        assertThatThrownBy(() -> read(request(2, 2, false), "1 2\n")).hasMessageContaining("2 numbers on line 1");
        assertThatThrownBy(() -> read(request(1, 2, false), "1\n2\n")).hasMessageContaining("more lines");
        assertThat(read(request(2, 2, false), "1\n2").isComplete()).isFalse();
        assertThat(read(request(2, 2, true), "-inf\nnan\n").isComplete()).isTrue();
    }

    @Property(seed = "1", tries = 300)
    void readsBackAnyRequestInAnyLayoutAndPieces(
            @ForAll @Size(min = 1, max = 20) List<Long> bits,
            @ForAll @IntRange(min = 1, max = 4) int dimension,
            @ForAll long seed)
            throws Exception {
        Random random = new Random(seed);
        Points sent = new Points(dimension + 1, bits.size());
        Arrays.setAll(
                sent.values(), at -> Double.longBitsToDouble(at < bits.size() ? bits.get(at) : random.nextLong()));
        ByteArrayOutputStream wire = new ByteArrayOutputStream();
        Request echoed = new Request(sent, new double[sent.size()], null, null);
        echoed.write(wire, new byte[64]);
        assertThat((long) wire.size()).isLessThanOrEqualTo(echoed.mostBytes());
        String gap = List.of(" ", "\t", "  \t ").get(random.nextInt(3));
        String end = List.of("\n", "\r\n", " \n\n", "\n \r\n\t").get(random.nextInt(4));
        byte[] reply = wire.toString(UTF_8)
                .lines()
                .skip(1)
                .map(line -> line.replace(" ", gap) + end)
                .collect(joining())
                .getBytes(UTF_8);

        Request request = request(sent.size(), dimension, true);
        ReplyParser parser = new ReplyParser();
        parser.expect(request);
        for (int at = 0; at < reply.length; ) {
            int count = 1 + random.nextInt(Math.min(40, reply.length - at));
            parser.read(Arrays.copyOfRange(reply, at, at + count), count);
            at += count;
        }
        assertThat(parser.isComplete()).isTrue();
        assertThat(request.logDensity()).containsExactly(sent.coordinate(0));
        for (int j = 0; j < dimension; j++)
            assertThat(requireNonNull(request.gradient()).coordinate(j)).containsExactly(sent.coordinate(j + 1));
    }

    @Provide
    Arbitrary<String> nearNumbers() {
        return Arbitraries.strings()
                .withChars("0123456789012.-+eE")
                .ofMinLength(1)
                .ofMaxLength(8);
    }

    @Property(seed = "2", tries = 2000)
    void agreesWithTheJdkOnDecimals(@ForAll("nearNumbers") String word) throws Exception {
        Request request = request(1, 1, false);
        if (word.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")) {
            read(request, word + "\n");
            assertThat(request.logDensity()).containsExactly(Double.parseDouble(word));
        } else {
            assertThatThrownBy(() -> read(request, word + "\n")).isInstanceOf(ReplyParser.BadReplyException.class);
        }
    }

    @Property(seed = "3", tries = 300)
    void refusesNoiseWithAShortPrintableMessage(@ForAll @Size(max = 3000) byte[] noise) {
        ReplyParser parser = new ReplyParser();
        parser.expect(request(2, 1, true));
        assertThatThrownBy(() -> {
                    parser.read(noise, noise.length);
                    parser.read(new byte[] {'?', '\n'}, 2);
                })
                .isInstanceOf(ReplyParser.BadReplyException.class)
                .message()
                .hasSizeLessThan(400)
                .doesNotContainPattern("\\p{Cc}");
    }
}
