package org.em2c.core.internal.numerics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Both versions of the matrix routines against their definitions, bit for bit, at every kind of edge. */
class MatrixLanesTest {
    private final RandomStream random = Workers.serial(1).random(0);

    private Matrix padded(int rows, int columns) {
        double[] values = new double[3 + rows * (columns + 2)];
        random.normals(values);
        return new Matrix(values, 3, rows, columns, columns + 2, 1);
    }

    private static int at(Matrix matrix, int i, int j) {
        return matrix.from() + i * matrix.rowStride() + j * matrix.columnStride();
    }

    @ParameterizedTest
    @CsvSource({
        "1, 1, 1",
        "1, 7, 25",
        "1, 3, 70",
        "7, 4, 20",
        "7, 4, 41",
        "2, 2, 65",
        "3, 0, 9",
        "4, 5, 7",
        "5, 3, 8",
        "6, 21, 23",
        "11, 2, 25",
        "25, 21, 50"
    })
    void productsAndRectifiersFollowTheirDefinitions(int rows, int inner, int columns) {
        for (Lanes lanes : List.of(new PlainLanes(), Warming.vector(Lanes.class).orElseThrow())) {
            Matrix a = padded(inner, rows).transposed();
            Matrix b = padded(inner, columns);
            Matrix c = padded(rows, columns);
            double[] product = c.values().clone();
            double[] weights = padded(1, rows).values();
            double[] sums = new double[columns];
            for (int i = 0; i < rows; i++) {
                for (int j = 0; j < columns; j++) {
                    double total = 0;
                    for (int k = 0; k < inner; k++)
                        total = Math.fma(a.values()[at(a, i, k)], b.values()[at(b, k, j)], total);
                    product[at(c, i, j)] = total;
                    sums[j] = Math.fma(weights[1 + i], Math.max(0, total), sums[j]);
                }
            }
            lanes.multiply(a, b, c);
            assertThat(c.values()).containsExactly(product);
            double[] into = new double[columns];
            lanes.sumRectified(weights, 1, c, into);
            assertThat(into).containsExactly(sums);
            lanes.gate(sums, 0, product, 3, into, 0, columns);
            for (int j = 0; j < columns; j++) assertThat(into[j]).isEqualTo(product[3 + j] > 0 ? sums[j] : 0);
        }
    }
}
