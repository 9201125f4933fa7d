package org.em2c.bench.internal.metrics;

import java.util.Optional;
import org.em2c.api.KnownLogZ;
import org.em2c.api.Metric;
import org.em2c.api.MetricProvider;
import org.em2c.api.Sample;
import org.em2c.api.Target;
import org.em2c.api.Truth;

/** The absolute error of the estimate of log Z. */
public record LogZError() implements Metric {
    public static final String ID = "log-z-error";

    @Override
    public double score(Sample sample, Truth truth) {
        return sample.evidence()
                .map(evidence -> Math.abs(evidence.logZ() - ((KnownLogZ) truth.target()).logZ()))
                .orElse(Double.NaN);
    }

    @Override
    public Optional<String> obstacle(Target target, boolean hasReference) {
        return target instanceof KnownLogZ ? Optional.empty() : Optional.of("needs a target whose log Z is known");
    }

    public static final class Plugin extends MetricProvider {
        public Plugin() {
            super(ID, "Absolute error of the estimate of log Z.", LogZError.class);
        }
    }
}
