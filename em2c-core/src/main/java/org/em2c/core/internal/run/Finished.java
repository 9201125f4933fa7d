package org.em2c.core.internal.run;

import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Sampler;
import org.em2c.core.result.Estimate;
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Evaluations;
import org.em2c.core.result.Iteration;
import org.em2c.core.result.Result;

/** The one kind of {@link Result}. */
record Finished(
        Posterior posterior,
        Optional<Derived> derived,
        Sampler sampler,
        List<String> names,
        Evaluations evaluations,
        List<Iteration> iterations,
        List<String> warnings,
        String digest,
        double seconds)
        implements Result {
    @Override
    public Sample sample() {
        return posterior.sample();
    }

    @Override
    public Estimates estimates() {
        return posterior.estimates();
    }

    @Override
    public Estimate expectation(ToDoubleFunction<double[]> function) {
        return posterior.expectation(function);
    }

    @Override
    public double[] smoothedWeights() {
        return posterior.smoothedWeights();
    }

    @Override
    public List<String> derivedNames() {
        return derived.map(Derived::names).orElse(List.of());
    }

    @Override
    public Optional<Points> derivedDraws() {
        return derived.map(Derived::atDraws);
    }

    @Override
    public Optional<Points> derivedWeighted() {
        return derived.map(Derived::atWeighted);
    }
}
