package org.em2c.core.internal.numerics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Both versions of the loops in single precision against their definitions, bit for bit. */
class FloatLanesTest {
    private final SplittableRandom random = new SplittableRandom(1);

    static Stream<FloatLanes> versions() {
        return Stream.of(new PlainFloatLanes(), Warming.vector(FloatLanes.class).orElseThrow());
    }

    private FloatMatrix filled(int rows, int columns) {
        FloatMatrix matrix = FloatMatrix.zeros(rows, columns);
        for (int k = 0; k < rows * columns; k++) matrix.values()[k] = (float) random.nextDouble(-2, 2);
        return matrix;
    }

    private static float at(FloatMatrix matrix, int i, int j) {
        return matrix.values()[i * matrix.rowStride() + j * matrix.columnStride()];
    }

    @ParameterizedTest
    @MethodSource("versions")
    void productsAndGates(FloatLanes lanes) {
        for (int rows : new int[] {1, 6, 13}) {
            FloatMatrix a = filled(7, rows).transposed(), b = filled(7, 80).corner(7, 64), c = filled(rows, 80);
            float[] expected = c.values().clone();
            for (int i = 0; i < rows; i++) {
                for (int j = 0; j < 64; j++) {
                    float sum = 0;
                    for (int k = 0; k < 7; k++) sum = Math.fma(at(a, i, k), at(b, k, j), sum);
                    expected[80 * i + j] = sum;
                }
            }
            lanes.multiply(a, b, c.corner(rows, 64));
            assertThat(c.values()).isEqualTo(expected);
            float[] gates = filled(rows, 80).values();
            System.arraycopy(new float[] {0, -0f, Float.NaN, Float.POSITIVE_INFINITY}, 0, gates, 0, 4);
            for (int k = 0; k < gates.length; k++) expected[k] = gates[k] > 0 ? expected[k] : 0;
            lanes.gate(c.values(), gates, gates.length);
            assertThat(c.values()).isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @MethodSource("versions")
    void squaredDistances(FloatLanes lanes) {
        FloatMatrix maps = filled(3, 20), points = filled(3, 64), found = filled(10, 96);
        lanes.squaredDistances(maps.values(), points, found);
        for (int k = 0; k < 10; k++) {
            for (int i = 0; i < 64; i++) {
                float sum = 0;
                for (int j = 0; j < 3; j++) {
                    float gap = Math.fma(at(maps, j, 2 * k), at(points, j, i), at(maps, j, 2 * k + 1));
                    sum = Math.fma(gap, gap, sum);
                }
                assertThat(at(found, k, i)).isEqualTo(sum);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("versions")
    void powerSums(FloatLanes lanes) {
        FloatMatrix weights = filled(10, 32).corner(10, 9), points = filled(9, 48);
        FloatMatrix firsts = filled(10, 48), seconds = filled(10, 48);
        lanes.powerSums(weights, points, firsts.values(), seconds.values());
        for (int k = 0; k < 10; k++) {
            for (int j = 0; j < 48; j++) {
                float first = 0, second = 0;
                for (int i = 0; i < 9; i++) {
                    first = Math.fma(at(weights, k, i), at(points, i, j), first);
                    second = Math.fma(at(weights, k, i), at(points, i, j) * at(points, i, j), second);
                }
                assertThat(new float[] {at(firsts, k, j), at(seconds, k, j)}).containsExactly(first, second);
            }
        }
    }
}
