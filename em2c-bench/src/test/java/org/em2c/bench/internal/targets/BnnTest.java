package org.em2c.bench.internal.targets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.em2c.api.Differentiable;
import org.em2c.api.HeldOutData;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Target;
import org.em2c.bench.internal.csv.CsvFile;
import org.em2c.bench.internal.csv.Table;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BnnTest {
    @TempDir
    Path folder;

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    /** The values are PyTorch's, at the parameters that made the data. */
    @Test
    void matchesTheReferenceValuesInAnyBatch() {
        Target target = new Bnn(null, null, 25, 0.1).open();
        double[] truth = Table.of(CsvFile.resource(BnnTest.class, "bnn-true-parameters.csv"))
                .points()
                .values();
        Points points = Points.of(truth, new double[550], truth);
        double[] values = new double[3];
        Points gradient = new Points(550, 3);
        ((Differentiable) target).logDensityAndGradient(points, values, gradient);
        assertThat(values[2]).isCloseTo(-534.8024, within(1e-4)).isEqualTo(values[0]);
        assertThat(new double[] {gradient.get(2, 0), gradient.get(2, 500), gradient.get(2, 549)})
                .containsExactly(new double[] {-15.8094, -3.55715, -37.7769}, within(1e-4));
        ((HeldOutData) target).testLoss(points, values);
        assertThat(values[2]).isCloseTo(-0.87634, within(1e-5));
    }

    @Test
    void gradientOnAUsersDataMatchesFiniteDifferences() throws IOException {
        Target target = new Bnn(file("a.csv", "u;v;y\n0,5;-1;2\n1,5;2;0\n-2;0,25;1\n"), null, 3, 0.5).open();
        assertThat(target).isNotInstanceOf(HeldOutData.class);
        Points point = new Points(12, 1);
        Workers.serial(1).random(0).normals(point.values());
        Points gradient = new Points(12, 1);
        ((Differentiable) target).gradient(point, gradient);
        double[] values = new double[2];
        for (int j = 0; j < 12; j++) {
            Points pair = point.select(new int[2]);
            pair.set(0, j, point.get(0, j) - 1e-6);
            pair.set(1, j, point.get(0, j) + 1e-6);
            target.logDensity(pair, values);
            assertThat(gradient.get(0, j)).isCloseTo((values[1] - values[0]) / 2e-6, within(1e-6));
        }
    }

    @Test
    void refusesDataThatDoNotFit() throws IOException {
        Path train = file("a.csv", "u,y\n1,2\n");
        Path swapped = file("b.csv", "y,u\n1,2\n");
        Path narrow = file("c.csv", "y\n1\n");
        assertThatThrownBy(new Bnn(train, swapped, 2, 1)::open)
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("another order");
        assertThatThrownBy(new Bnn(train, narrow, 2, 1)::open).hasMessageStartingWith("test: has 1 columns");
        assertThatThrownBy(new Bnn(narrow, null, 2, 1)::open).hasMessageContaining("needs inputs");
    }
}
