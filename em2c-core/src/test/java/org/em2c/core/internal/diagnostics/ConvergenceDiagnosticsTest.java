package org.em2c.core.internal.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class ConvergenceDiagnosticsTest {
    private static final double[] EVEN = new double[1000];

    @Test
    void warnsOfLateModesAndOfMassThatWasLost() {
        assertThat(new ConvergenceDiagnostics(0.005, -0.1).warnings(WeightTally.EMPTY.plus(EVEN, 1)))
                .isEmpty();
        assertThat(new ConvergenceDiagnostics(0.2, -0.1).warnings(WeightTally.EMPTY.plus(EVEN, 1)))
                .singleElement()
                .asString()
                .contains("late", "20%")
                .endsWith(". Give a larger budget.");
        assertThat(new ConvergenceDiagnostics(0, 0.5).warnings(WeightTally.EMPTY.plus(EVEN, 1)))
                .singleElement()
                .asString()
                .contains("disagree", "0.5")
                .endsWith(". Give a larger budget.");
    }

    @Test
    void aNoisyReferencePointIsNoSignOfLostMass() {
        // Ten groups whose product has log Z = 0, where the reference's log density of −5 came out 0.1 too low.
        List<LogZEstimate> groups = Collections.nCopies(10, new LogZEstimate(-4.5, 0));
        assertThat(ConvergenceDiagnostics.NONE
                        .after(LogZEstimate.ofProduct(groups, -5.1, 0.1), 0)
                        .warnings(WeightTally.EMPTY.plus(EVEN, 1)))
                .isEmpty();
        assertThat(ConvergenceDiagnostics.NONE
                        .after(LogZEstimate.ofProduct(groups, -5.1, 0), 0)
                        .warnings(WeightTally.EMPTY.plus(EVEN, 1)))
                .hasSize(1);
    }
}
