package org.em2c.core.internal.groups;

import static org.assertj.core.api.Assertions.assertThat;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Stage;
import org.em2c.core.Model;
import org.em2c.core.Stages;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.internal.modes.RestartPoints;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.run.Meter;
import org.junit.jupiter.api.Test;

class IndependentGroupsTest {
    private static final Stage STAGE = Stages.of(1);

    private static List<int[]> groups(Model model) {
        int d = model.dimension();
        Points draws = Rows.points(Rows.normals(d, 500, STAGE.random(0)));
        List<int[]> singles = IntStream.range(0, d).mapToObj(j -> new int[] {j}).toList();
        BudgetedDensity density = new BudgetedDensity(new Meter(model, 5000), 5000);
        NoiseLevel noise = NoiseLevel.measure(density, draws);
        return IndependentGroups.packed(
                IndependentGroups.refine(
                        singles,
                        density,
                        new IndependentGroups.Tolerance(noise, 0),
                        60,
                        new RestartPoints(draws, draws),
                        STAGE.random(1)),
                d);
    }

    private static double scattered(double[] x) {
        return -square(x[0] - x[4] * x[4]) - square(x[1] + x[3] * x[6]) - Math.abs(x[2]) - square(x[5]);
    }

    @Test
    void findsScatteredGroupsUnderAHugeOffset() {
        assertThat(groups(Model.of(7, x -> scattered(x) - 1e9)))
                .containsExactly(new int[] {0, 4}, new int[] {1, 3, 6}, new int[] {2}, new int[] {5});
    }

    @Test
    void doesNotTakeSinglePrecisionForAnInteraction() {
        assertThat(groups(Model.of(7, x -> (float) (scattered(x) - 1000))))
                .containsExactly(new int[] {0, 4}, new int[] {1, 3, 6}, new int[] {2}, new int[] {5});
    }

    @Test
    void seesCouplingThroughTheSupportAlone() {
        assertThat(groups(Model.of(3, x -> x[0] < x[2] && x[1] > -1 ? 0 : Double.NEGATIVE_INFINITY)))
                .containsExactly(new int[] {0, 2}, new int[] {1});
    }
}
