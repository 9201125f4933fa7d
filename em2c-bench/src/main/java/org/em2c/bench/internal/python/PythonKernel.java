package org.em2c.bench.internal.python;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.em2c.api.Adaptive;
import org.em2c.api.Context;
import org.em2c.api.Cost;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Preconditioned;
import org.em2c.api.Preconditioning;
import org.em2c.api.Quantity;
import org.em2c.api.RandomStream;
import org.em2c.api.Stateful;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.bench.internal.targets.Abilities;
import org.em2c.core.internal.spec.Script;
import org.jspecify.annotations.Nullable;

/** A kernel in Python. It has every ability here, and {@link #of} shows those that its decorator declares. */
record PythonKernel(
        PythonScript.Configured function, @Nullable Double stepSize)
        implements PythonComponent, Tunable, Preconditioned, Adaptive, Stateful {

    private static final Map<String, Class<?>> ABILITIES = Map.of(
            "tunable",
            Tunable.class,
            "preconditioned",
            Preconditioned.class,
            "adaptive",
            Adaptive.class,
            "stateful",
            Stateful.class);

    /**
     * What the decorator declares, for some settings and a dimension.
     *
     * @param state how many auxiliary variables a particle keeps
     */
    record Needs(long densities, long gradients, int walkers, int state, double acceptance) {}

    static Kernel of(PythonScript.Configured function) {
        return new PythonKernel(function, (Double) function.value("stepSize")).shown();
    }

    private Kernel shown() {
        List<Class<?>> abilities = new ArrayList<>(List.of(Script.Instance.class));
        new TreeMap<>(ABILITIES).forEach((name, ability) -> {
            if (function.has(name)) abilities.add(ability);
        });
        return Abilities.only(this, Kernel.class, abilities);
    }

    @Override
    public double move(Particles particles, int steps, RandomStream random) {
        Set<Quantity> carried = carries();
        particles.evaluate(carried);
        Context context = particles.context();
        List<Points> arrays = new ArrayList<>(List.of(particles.points(), Points.wrap(1, context.learned())));
        if (function.has("stateful")) arrays.add(particles.auxiliary(this, random));
        int firstCarried = arrays.size();
        if (carried.contains(Quantity.DENSITY)) arrays.add(Points.wrap(1, particles.logDensity()));
        if (carried.contains(Quantity.GRADIENT)) arrays.add(particles.gradient());

        Message request = Message.call("move", arrays.toArray(Points[]::new))
                .with("steps", steps)
                .with("stepSize", stepSize);
        Message moved = function.call(
                PythonComponent.seeded(request, random),
                new Callbacks(
                        particles.target(),
                        name -> name.equals("prior") ? context.prior() : context.proposal(),
                        random));

        // The reply has the arrays of the request, with the acceptance in place of the learned numbers.
        moved.copy(0, particles.points().values());
        if (function.has("stateful")) moved.copy(2, arrays.get(2).values());
        particles.forget();
        int next = firstCarried;
        for (Quantity what : EnumSet.of(Quantity.DENSITY, Quantity.GRADIENT)) {
            if (carried.contains(what)) particles.remember(what, moved.arrays().get(next++));
        }
        return moved.arrays().get(1).get(0, 0);
    }

    private Needs needs(int dimension) {
        return function.ask(Message.call("needs").with("dimension", dimension)).as(Needs.class);
    }

    @Override
    public Cost cost() {
        return new Cost(needs(1).densities(), needs(1).gradients());
    }

    @Override
    public Cost cost(Traits target) {
        Needs needs = needs(target.dimension());
        return new Cost(needs.densities(), needs.gradients());
    }

    @Override
    public Set<Quantity> carries() {
        if (!function.has("densities")) return Set.of();
        return function.has("gradients") ? Set.of(Quantity.DENSITY, Quantity.GRADIENT) : Set.of(Quantity.DENSITY);
    }

    @Override
    public void check(Traits target) {
        if (cost(target).gradient() > 0) target.requireGradient();
        if (function.has("prior")) target.requirePrior();
    }

    @Override
    public int fewestWalkers(Traits target) {
        return needs(target.dimension()).walkers();
    }

    @Override
    public boolean isInvariant() {
        return function.has("invariant");
    }

    @Override
    public int steps() {
        return function.value("steps") instanceof Long steps ? steps.intValue() : 1;
    }

    @Override
    public Tunable withStepSize(double value) {
        return (Tunable) new PythonKernel(function, value).shown();
    }

    @Override
    public double targetAcceptance(Traits target) {
        return needs(target.dimension()).acceptance();
    }

    @Override
    public @Nullable Preconditioning metric() {
        return (Preconditioning) function.value("metric");
    }

    @Override
    public double[] adapt(double[] learned, Particles sample) {
        return function.call(Message.call("adapt", sample.points(), Points.wrap(1, learned)))
                .arrays()
                .get(0)
                .values();
    }

    @Override
    public int auxiliarySize(Traits target) {
        return needs(target.dimension()).state();
    }
}
