package org.em2c.bench.internal.targets;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Target;
import org.em2c.core.Components;
import org.em2c.core.Stages;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.toolkit.Weights;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The three models on a user's CSV file. */
class ModelDataTest {
    private static final double[] DOSE = {1.5, 2, 3.5, 4, 5.5, 7, 8, 9.5};
    private static final double[] YIELD = {2.1, 2.0, 3.9, 3.2, 5.8, 6.1, 8.4, 8.8};
    private static final String CSV = """
farm,dose,ripe,yield
north,1.5,no,2.1
north,2,no,2.0
north,3.5,yes,3.9
east,4,no,3.2
east,5.5,yes,5.8
east,7,yes,6.1
south,8,no,8.4
south,9.5,yes,8.8
""";

    @TempDir
    Path folder;

    private Target open(String keys) throws IOException {
        return open(keys, Files.writeString(folder.resolve("data.csv"), CSV));
    }

    private static Target open(String keys, Path data) {
        return Components.target("{type: " + keys + ", data: '" + data + "'}").open();
    }

    private static double logLikelihood(Target target, double... point) {
        double[] both = new double[1];
        double[] prior = new double[1];
        target.logDensity(Points.of(point), both);
        ((KnownPrior) target).prior().logDensity(Points.of(point), prior);
        return both[0] - prior[0];
    }

    private static double logNormal(double x, double mean, double sd) {
        return -Math.pow((x - mean) / sd, 2) / 2 - Math.log(sd * Math.sqrt(2 * Math.PI));
    }

    @Test
    void linearRegressionHasTheNormalLikelihoodHoweverTheFileIsSaved() throws IOException {
        double expected = IntStream.range(0, 8)
                .mapToDouble(i -> logNormal(YIELD[i], 0.3 + 0.9 * DOSE[i], 0.5))
                .sum();
        Path excel = Files.writeString(
                folder.resolve("excel.csv"),
                CSV.replace(',', ';').replace('.', ',').replace("\n", "\r\n"),
                UTF_16);
        String keys = "linear-regression, columns: [dose]";
        for (Target target : List.of(open(keys), open(keys, excel))) {
            assertThat(target.names()).containsExactly("intercept", "b_dose", "log_sigma");
            assertThat(logLikelihood(target, 0.3, 0.9, Math.log(0.5))).isCloseTo(expected, within(1e-9));
        }
    }

    @Test
    void namesAndLabelsMatchInAnyCaseAndHoweverTheirAccentsAreSaved() throws IOException {
        String text = CSV.replace("farm", "Région")
                .replace("yield", "YIELD")
                .replaceFirst("north", "cre\u0302te")
                .replace("north", "crête");
        Path file = Files.writeString(folder.resolve("mac.csv"), text);
        assertThat(open("hierarchical-normal, response: yield, group: re\u0301gion", file)
                        .names())
                .containsExactly("theta[crête]", "theta[east]", "theta[south]", "mu", "log_tau", "log_sigma");
        assertThatThrownBy(() -> open("linear-regression, columns: [dose, yield]", file))
                .hasMessageContaining("holds the response");
    }

    @Test
    void aRowOfTotalsIsRefusedUnlessItsLabelIsAGroup() throws IOException {
        String keys = "hierarchical-normal, response: yield, group: farm";
        assertThatThrownBy(() -> open(keys, Files.writeString(folder.resolve("a.csv"), CSV + "Total,41,,40.3\n")))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("line 10: is labelled 'Total'");
        assertThat(open(keys, Files.writeString(folder.resolve("b.csv"), CSV.replace("south", "average")))
                        .names())
                .contains("theta[average]");
    }

    @Test
    void logisticRegressionTakesWordsAsOutcomes() throws IOException {
        Target target = open("logistic-regression, response: ripe, columns: [dose]");
        assertThat(logLikelihood(target, 1, 0))
                .isCloseTo(-4 * Math.log1p(Math.exp(-1)) - 4 * Math.log1p(Math.E), within(1e-9));
        assertThat(logLikelihood(target, 0, 0.3)).isGreaterThan(logLikelihood(target, 0, -0.3));
    }

    @Test
    void theHierarchicalModelSharesAnUnknownNoiseAndItsReferenceIsThatOfItsPriorWeighted() throws IOException {
        Target target = open("hierarchical-normal, response: yield, group: farm");
        Map<String, Double> values = Map.of(
                "theta[north]",
                2.5,
                "theta[east]",
                5.0,
                "theta[south]",
                8.0,
                "mu",
                5.0,
                "log_tau",
                1.0,
                "log_sigma",
                0.0);
        double expected = IntStream.range(0, 8)
                .mapToDouble(i -> logNormal(YIELD[i], i < 3 ? 2.5 : i < 6 ? 5 : 8, 1))
                .sum();
        assertThat(logLikelihood(
                        target,
                        target.names().stream()
                                .mapToDouble(name -> requireNonNull(values.get(name)))
                                .toArray()))
                .isCloseTo(expected, within(1e-9));

        Proposal prior = ((KnownPrior) target).prior();
        double[] logs = Population.draw(new Meter(target, Long.MAX_VALUE), prior, 500_000, Stages.of(1))
                .logRatios(prior, Stages.of(2));
        assertThat(Weights.logSumExp(logs) - Math.log(logs.length))
                .isCloseTo(((KnownLogZ) target).logZ(), within(0.15));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
linear-regression                                    | 'farm' holds text
linear-regression, response: yeild                   | yield
linear-regression, columns: [dose], dimension: 9     | the data give 3
logistic-regression, columns: [dose]                 | two distinct values
hierarchical-normal                                  | Name the columns
hierarchical-normal, response: yield, group: dose    | no group has two
""")
    void badDataAreRefusedWithTheCause(String keys, String cause) {
        assertThatThrownBy(() -> open(keys))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(cause);
    }
}
