package org.em2c.bench.internal.targets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.em2c.api.KnownLogZ;
import org.em2c.api.Target;
import org.em2c.core.Components;
import org.em2c.core.Sampling;
import org.em2c.core.result.Result;
import org.em2c.core.sampler.Auto;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs {@code auto} on the targets with a known log Z, mostly at a tenth of the budgets in docs/accuracy.md. */
class AutoBenchmarkTest {
    @ParameterizedTest
    @CsvSource({
        "gm2,100000,true",
        "gm4,100000,true",
        "gm25,100000,true",
        "dual-moons,50000,true",
        "two-rings,50000,true",
        "many-well,150000,true",
        "funnel,60000,true",
        "gmm40,100000,true",
        "eggbox,60000,false",
        "rosenbrock,100000,false"
    })
    void findsLogZ(String id, long budget, boolean gradient) {
        Target target = Components.target(id).open();
        Result result =
                Sampling.of(target).sampler(new Auto(gradient)).budget(budget).run();
        assertThat(result.estimates().logZ()).isCloseTo(((KnownLogZ) target).logZ(), within(0.05));
    }

    @Test
    void findsACouplingThatIsInvisibleAtTheStart() {
        Result result = Sampling.of(new PaperMixtures.HighDimensional(20).open())
                .budget(150_000)
                .run();
        assertThat(result.sample().statistics()).containsEntry("groups", 19.0);
        assertThat(result.estimates().logZ()).isCloseTo(0, within(0.05));
        assertThat(Arrays.copyOf(result.estimates().mean(), 2)).containsExactly(new double[] {0.6, -0.6}, within(0.05));
    }
}
