package org.em2c.bench.internal.metrics;

import java.util.Optional;
import org.em2c.api.KnownModes;
import org.em2c.api.Metric;
import org.em2c.api.MetricProvider;
import org.em2c.api.Sample;
import org.em2c.api.Target;
import org.em2c.api.Truth;

/** The largest gap between the mass of a mode and the share of the draws in it. */
public record ModeError() implements Metric {
    @Override
    public double score(Sample sample, Truth truth) {
        KnownModes target = (KnownModes) truth.target();
        double[] masses = target.modeMasses();
        double[] shares = target.modeShares(sample.draws());
        double largest = 0;
        for (int mode = 0; mode < masses.length; mode++)
            largest = Math.max(largest, Math.abs(shares[mode] - masses[mode]));
        return largest;
    }

    @Override
    public Optional<String> obstacle(Target target, boolean hasReference) {
        return target instanceof KnownModes
                ? Optional.empty()
                : Optional.of("needs a target whose modes have known masses");
    }

    public static final class Plugin extends MetricProvider {
        public Plugin() {
            super("mode-error", "Largest absolute error in the mass of a mode.", ModeError.class);
        }
    }
}
