package org.em2c.bench.internal.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.em2c.api.InvalidInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Names as Stan's files spell them, and as they are found again. */
class ColumnNamesTest {
    private static List<String> words(String text) {
        return List.of(text.split(" +", -1));
    }

    /** A table whose column j holds j + 0.5. */
    private static Table table(List<String> names) {
        List<String> row =
                IntStream.range(0, names.size()).mapToObj(j -> j + ".5").toList();
        return Table.of(CsvFile.of("f.csv", CsvText.of(List.of(names, row, row))));
    }

    private static int[] found(ColumnMatch match) {
        return Arrays.stream(match.points().point(0))
                .mapToInt(value -> (int) value)
                .toArray();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a[1] b[1] a[2] b[2]                       | a.1 a.2 b.1 b.2                     | 0 2 1 3
            m[1,1] m[1,2] m[1,3] m[2,1] m[2,2] m[2,3] | m.1.1 m.2.1 m.1.2 m.2.2 m.1.3 m.2.3 | 0 3 1 4 2 5
            s m[2][1] m.1.1                           | s m.1.1 m.2.1                       | 0 2 1
            theta[0] theta[1] theta[2]                | theta_0 theta_1 theta_2             | 0 1 2
            b[2] b[3]                                 | b_2 b_3                             | 0 1
            L[1,1] L[2,1] L[2,2]                      | L_1_1 L_2_1 L_2_2                   | 0 1 2
            v[1] v[1,1] x[-1]                         | v_1 v_1_1 x_minus1                  | 0 1 2
            a[1] a[2] a                               | a_v2.1 a_v2.2 a                     | 0 1 2
            t[0] t_0                                  | t_0_v2 t_0                          | 0 1
            sigma.y u[north] a:b 2x lp__ draw α       | sigma_y u_north a_b x2x lp draw_v2 α | 0 1 2 3 4 5 6
            """)
    void onlyWholeArraysAreWrittenAsArraysAndInColumnOrder(String given, String written, String sources) {
        List<StanColumns.Column> columns = StanColumns.of(words(given));
        assertThat(columns).extracting(StanColumns.Column::name).isEqualTo(words(written));
        assertThat(columns)
                .extracting(column -> String.valueOf(column.source()))
                .isEqualTo(words(sources));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            m.1.1 m.2.1 m.1.2 m.2.2 | m[1,1] m[1,2] m[2,1] m[2,2] | 0 2 1 3
            m[2,1] s m[1,1]         | m.1.1 m.2.1 s               | 2 0 1
            b.2. b.1.               | b[1] b[2]                   | 1 0
            theta_1 theta_0         | theta[0] theta[1]           | 1 0
            X2 X1                   | x1 x2                       | 1 0
            A a                     | a A                         | 1 0
            """)
    void columnsAreFoundByNameInAnySpelling(String header, String wanted, String columns) {
        ColumnMatch match = ColumnMatch.of(table(words(header)), words(wanted));
        assertThat(found(match))
                .containsExactly(
                        words(columns).stream().mapToInt(Integer::parseInt).toArray());
        assertThat(match.notes()).isEmpty();
    }

    @Test
    void whatIsLeftOutOrTakenInOrderIsNoted() {
        assertThat(ColumnMatch.of(table(words("b y_rep.1 a")), words("a b")).notes())
                .singleElement()
                .asString()
                .contains("left out 'y_rep.1'");
        ColumnMatch inOrder = ColumnMatch.of(table(words("V1 V2")), words("b a"));
        assertThat(found(inOrder)).containsExactly(0, 1);
        assertThat(inOrder.notes()).singleElement().asString().contains("'V1', 'V2' stand for 'b', 'a'");
        assertThat(found(ColumnMatch.of(Table.of(CsvFile.of("f.csv", "0.5,1.5\n")), words("x2 mu"))))
                .containsExactly(0, 1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a c             | a b               | no numbers for 'b', and has 'c' besides
            theta.1 theta.2 | theta[0] theta[1] | no numbers for 'theta[0]'
            a               | a b               | no numbers for 'b'
            a b a           | a b               | two columns called 'a'
            u v w           | a b               | 3 columns of numbers, where 2
            """)
    void headersThatOnlyPartlyAgreeAreRefused(String header, String wanted, String cause) {
        assertThatThrownBy(() -> ColumnMatch.of(table(words(header)), words(wanted)))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageStartingWith("f.csv")
                .hasMessageContaining(cause);
    }

    @Test
    void aPairIsInAnOrderThatNoFileDecides() {
        ColumnMatch.Pair pair = ColumnMatch.pair(table(words("x10 a x2")), table(words("a x2 x10")));
        assertThat(pair.names()).containsExactly("a", "x2", "x10");
        assertThat(pair.first().point(0)).containsExactly(1.5, 2.5, 0.5);
        assertThat(pair.second().point(0)).containsExactly(0.5, 1.5, 2.5);
    }

    @Provide
    Arbitrary<List<String>> names() {
        return Arbitraries.of(
                        "a", "A", "_", ".", "[1]", "[2]", "[0]", "[1,2]", ".1", "_1", "_v2", " b", "-", "chain", "é")
                .list()
                .ofMinSize(1)
                .ofMaxSize(3)
                .map(parts -> "a" + String.join("", parts))
                .list()
                .uniqueElements()
                .ofMinSize(1)
                .ofMaxSize(8);
    }

    @Property(seed = "1", tries = 1000)
    void everyValueIsWrittenOnceUnderANameThatReadersTakeAndIsFoundAgain(@ForAll("names") List<String> names) {
        List<StanColumns.Column> columns = StanColumns.of(names);
        List<String> written = columns.stream().map(StanColumns.Column::name).toList();
        assertThat(written)
                .doesNotHaveDuplicates()
                .allMatch(name -> name.matches("(?!.*__$)\\p{L}[\\p{L}\\d_]*(\\.[1-9]\\d*)*"));
        int[] sources = Arrays.stream(found(ColumnMatch.of(table(written), names)))
                .map(column -> columns.get(column).source())
                .toArray();
        assertThat(sources).containsExactly(IntStream.range(0, names.size()).toArray());
    }
}
