package org.em2c.bench.internal.run;

import java.nio.file.Path;
import java.util.List;
import org.em2c.api.Limits;
import org.em2c.api.Metric;
import org.em2c.api.Sampler;
import org.em2c.api.Setting;
import org.em2c.api.Start;
import org.em2c.api.TargetSource;
import org.jspecify.annotations.Nullable;

/** The keys of a spec. */
public record RunSpec(
        @Setting(help = "The density to sample.") TargetSource target,

        @Setting(help = "Where the sampler starts. The target's own start if not given.") @Nullable
        Start start,

        @Setting(help = "The seed of all randomness.", byDefault = "1")
        long seed,

        @Setting(help = "The method.", byDefault = "auto") Sampler sampler,

        @Setting(
                help = "The most evaluations to spend. The sampler is sized to spend at least 90% of them.",
                min = 1,
                max = Limits.BUDGET)
        @Nullable
        Long budget,

        @Setting(
                help =
                        "How many draws to write and score. If not given: in a run, the particles that the spec gives the sampler; otherwise 2000.",
                min = 2,
                max = Limits.POINTS)
        @Nullable
        Integer draws,

        @Setting(help = "The metrics, of which the first ranks. All that apply if not given.") @Nullable
        List<Metric> metrics,

        @Setting(help = "A CSV file of reference draws, in place of the target's exact ones.") @Nullable
        Path reference,

        @Setting(
                help = "At how many points along the way the draws are scored and sketched.",
                byDefault = "10",
                min = 0,
                max = 1000)
        int curvePoints,

        @Setting(
                help = "Compare the gradient with finite differences, unmetered, before its first use.",
                byDefault = "true")
        boolean checkGradient) {
    RunSpec withTarget(TargetSource other) {
        return new RunSpec(other, start, seed, sampler, budget, draws, metrics, reference, curvePoints, checkGradient);
    }
}
