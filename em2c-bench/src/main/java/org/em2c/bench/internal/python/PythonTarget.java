package org.em2c.bench.internal.python;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.em2c.api.Bounded;
import org.em2c.api.Constrained;
import org.em2c.api.DerivedQuantities;
import org.em2c.api.Differentiable;
import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.api.TargetSource;
import org.em2c.bench.internal.targets.Abilities;
import org.em2c.core.internal.prior.StatedPrior;
import org.em2c.core.internal.space.Box;
import org.em2c.core.internal.space.Kinds;
import org.jspecify.annotations.Nullable;

/** A density in Python. Where it has a prior, Python gives the likelihood alone. */
final class PythonTarget
        implements Bounded, Constrained, DerivedQuantities, Differentiable, KnownPrior, KnownLogZ, ExactDraws {

    private final PythonScript.Configured function;
    private final Description description;
    private final @Nullable Proposal prior;
    private final double[] lower;
    private final double[] upper;

    /**
     * What Python says of the target.
     *
     * @param statements the prior as {@link StatedPrior} reads it, if it is given so
     * @param hasOwnPrior whether Python evaluates and draws from the prior
     * @param inputs the files that the density reads
     */
    record Description(
            List<String> names,
            double[] lower,
            double[] upper,
            List<String> periodic,
            List<List<String>> ordered,
            List<List<String>> simplex,
            List<String> derived,
            @Nullable List<String> statements,
            boolean hasOwnPrior,
            boolean hasGradient,
            boolean hasDraws,
            @Nullable Double logZ,
            double @Nullable [] startMean,
            double @Nullable [] startSd,
            List<String> inputs) {}

    /** The settings of such a target. */
    record Source(PythonScript.Configured function) implements PythonComponent, TargetSource {
        private Description description() {
            return function.ask(Message.call("describe")).as(Description.class);
        }

        @Override
        public Target open() {
            Description description = description();
            PythonTarget target = new PythonTarget(function, description);
            List<Class<?>> abilities =
                    new ArrayList<>(List.of(Bounded.class, Constrained.class, DerivedQuantities.class));
            if (description.hasGradient()) abilities.add(Differentiable.class);
            if (description.hasDraws()) abilities.add(ExactDraws.class);
            if (description.logZ() != null) abilities.add(KnownLogZ.class);
            if (target.prior != null) abilities.add(KnownPrior.class);
            return Abilities.only(target, abilities);
        }

        @Override
        public List<Path> inputs() {
            return description().inputs().stream().map(Path::of).toList();
        }
    }

    private PythonTarget(PythonScript.Configured function, Description description) {
        this.function = function;
        this.description = description;
        lower = description.lower().clone();
        upper = description.upper().clone();
        List<String> statements = description.statements();
        if (statements == null) {
            prior = description.hasOwnPrior() ? new OwnPrior() : null;
        } else {
            StatedPrior stated = StatedPrior.of(statements, names(), Box.of(this), Kinds.of(this));
            System.arraycopy(stated.box().lower(), 0, lower, 0, lower.length);
            System.arraycopy(stated.box().upper(), 0, upper, 0, upper.length);
            prior = stated;
        }
    }

    @Override
    public void logDensity(Points points, double[] into) {
        function.call(Message.call("density", points)).copy(0, into);
        addPrior(points, into);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        Message reply = function.call(Message.call("both", points));
        reply.copy(0, logDensity);
        reply.copy(1, gradient.values());
        if (prior == null) return;
        addPrior(points, logDensity);
        Points slopes = new Points(points.dimension(), points.size());
        prior.gradient(points, slopes);
        for (int at = 0; at < slopes.values().length; at++) gradient.values()[at] += slopes.values()[at];
    }

    private void addPrior(Points points, double[] logDensity) {
        if (prior == null) return;
        double[] logPrior = new double[points.size()];
        prior.logDensity(points, logPrior);
        for (int i = 0; i < logPrior.length; i++) logDensity[i] += logPrior[i];
    }

    @Override
    public void derive(Points points, Points into) {
        function.call(Message.call("derive", points)).copy(0, into.values());
    }

    @Override
    public void draw(RandomStream random, Points into) {
        draw("drawExact", random, into);
    }

    private void draw(String call, RandomStream random, Points into) {
        function.call(PythonComponent.seeded(Message.call(call).with("count", into.size()), random))
                .copy(0, into.values());
    }

    @Override
    public Start start() {
        double[] mean = description.startMean();
        double[] sd = description.startSd();
        return mean == null || sd == null ? Start.standard() : Start.normal(mean, sd);
    }

    @Override
    public int dimension() {
        return description.names().size();
    }

    @Override
    public List<String> names() {
        return description.names();
    }

    @Override
    public double[] lower() {
        return lower.clone();
    }

    @Override
    public double[] upper() {
        return upper.clone();
    }

    @Override
    public List<String> periodic() {
        return description.periodic();
    }

    @Override
    public List<List<String>> ordered() {
        return description.ordered();
    }

    @Override
    public List<List<String>> simplex() {
        return description.simplex();
    }

    @Override
    public List<String> derivedNames() {
        return description.derived();
    }

    @Override
    public double logZ() {
        return Objects.requireNonNull(description.logZ());
    }

    @Override
    public Proposal prior() {
        return Objects.requireNonNull(prior);
    }

    private final class OwnPrior implements Proposal {
        @Override
        public int dimension() {
            return PythonTarget.this.dimension();
        }

        @Override
        public void logDensity(Points points, double[] into) {
            function.call(Message.call("prior", points)).copy(0, into);
        }

        @Override
        public void draw(RandomStream random, Points into) {
            PythonTarget.this.draw("drawPrior", random, into);
        }
    }
}
