package org.em2c.bench.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.em2c.api.Points;
import org.em2c.core.internal.runtime.Workers;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SlicedWassersteinTest {
    record Reference(double[][] a, double[][] b, double[][] axes, double distance) {}

    static Reference[] pot() throws IOException {
        return new ObjectMapper()
                .readValue(SlicedWassersteinTest.class.getResourceAsStream("pot-sw2.json"), Reference[].class);
    }

    @ParameterizedTest
    @MethodSource("pot")
    void agreesWithPotOnTheSameDirections(Reference reference) {
        assertThat(SlicedWasserstein.distance(
                        Points.of(reference.a), Points.of(reference.b), Points.of(reference.axes), Workers.serial(0)))
                .isCloseTo(reference.distance, withinPercentage(1e-8));
    }

    @Property(seed = "1", tries = 200)
    void bucketSortSorts(@ForAll @Size(min = 1, max = 300) double[] values) {
        double[] expected = values.clone();
        Arrays.sort(expected);
        BucketSort.sort(values, new double[values.length], new int[values.length + 1]);
        assertThat(values).containsExactly(expected, within(0.0));
    }
}
