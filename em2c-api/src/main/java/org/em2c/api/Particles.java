package org.em2c.api;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * A chunk of points together with what is known of the target at them. Each value is evaluated when it is first asked
 * for and then carried along, so nothing is paid twice. The arrays returned are the live ones. One thread uses an
 * instance at a time.
 */
public final class Particles {
    private final Density target;
    private final Points points;
    private final Map<Quantity, Points> known = new EnumMap<>(Quantity.class);

    /** Takes over points at which nothing is known yet. */
    public Particles(Density target, Points points) {
        this.target = target;
        this.points = points;
    }

    /** Returns the density that the values belong to. */
    public Density target() {
        return target;
    }

    /** Returns the positions. After changing them, call {@link #forget} or {@link #remember} what has changed. */
    public Points points() {
        return points;
    }

    /** Returns the number of particles. */
    public int size() {
        return points.size();
    }

    /** Returns new particles of the same target at other points. */
    public Particles at(Points other) {
        return new Particles(target, other);
    }

    /** Returns the log density of each particle. */
    public double[] logDensity() {
        return value(Quantity.DENSITY).values();
    }

    /** Returns the gradient of the log density at each particle. */
    public Points gradient() {
        return value(Quantity.GRADIENT);
    }

    /** Returns the log density of block {@code b} of particle {@code i} at {@code (i, b)}. */
    public Points blockLogDensities() {
        return value(Quantity.BLOCKS);
    }

    /** Returns whether a value is carried, and so is free. */
    public boolean knows(Quantity what) {
        return known.containsKey(what);
    }

    /** Evaluates whichever of the values are missing, in as few calls as can be. */
    public void evaluate(Set<Quantity> wanted) {
        if (wanted.contains(Quantity.BLOCKS)) value(Quantity.BLOCKS);
        boolean density = wanted.contains(Quantity.DENSITY) && !knows(Quantity.DENSITY);
        boolean gradient = wanted.contains(Quantity.GRADIENT) && !knows(Quantity.GRADIENT);
        if (density && gradient) {
            Points logDensity = new Points(1, size());
            Points slope = new Points(points.dimension(), size());
            target.logDensityAndGradient(points, logDensity.values(), slope);
            known.put(Quantity.DENSITY, logDensity);
            known.put(Quantity.GRADIENT, slope);
        } else if (density || gradient) {
            value(density ? Quantity.DENSITY : Quantity.GRADIENT);
        }
    }

    /**
     * Takes over a value that the caller has worked out, with one point for each particle. Blocks give the density too.
     */
    public void remember(Quantity what, Points value) {
        known.put(what, value);
        if (what == Quantity.BLOCKS) {
            double[] total = new double[size()];
            for (int b = 0; b < value.dimension(); b++) {
                for (int i = 0; i < total.length; i++) total[i] += value.get(i, b);
            }
            known.put(Quantity.DENSITY, Points.wrap(1, total));
        }
    }

    /** Drops every carried value. */
    public void forget() {
        known.clear();
    }

    /** Moves each accepted particle to its proposal, and keeps the values that both carry. All three have one size. */
    public void accept(Particles proposed, boolean[] accepted) {
        known.keySet().retainAll(proposed.known.keySet());
        int[] moved = new int[size()];
        int count = 0;
        for (int i = 0; i < moved.length; i++) {
            moved[count] = i;
            count += accepted[i] ? 1 : 0;
        }
        overwrite(points, proposed.points, moved, count);
        for (Map.Entry<Quantity, Points> entry : known.entrySet()) {
            overwrite(entry.getValue(), proposed.value(entry.getKey()), moved, count);
        }
    }

    /** Returns an independent copy, with the carried values. */
    public Particles copy() {
        Particles copy = new Particles(target, points.copy());
        known.forEach((what, value) -> copy.known.put(what, value.copy()));
        return copy;
    }

    /**
     * Copies particle {@code index[i]} of {@code sources[source[i]]} for each i, with the values that all sources
     * carry.
     */
    static Particles gather(List<Particles> sources, int[] source, int[] index) {
        Particles gathered = sources.get(0).at(gather(sources, Particles::points, source, index));
        for (Quantity what : Quantity.values()) {
            if (sources.stream().allMatch(particles -> particles.knows(what))) {
                gathered.known.put(what, gather(sources, particles -> particles.value(what), source, index));
            }
        }
        return gathered;
    }

    private static Points gather(List<Particles> sources, Function<Particles, Points> part, int[] source, int[] index) {
        Points[] from = new Points[source.length];
        for (int i = 0; i < from.length; i++) from[i] = part.apply(sources.get(source[i]));
        Points into = new Points(from[0].dimension(), from.length);
        for (int j = 0; j < into.dimension(); j++) {
            for (int i = 0; i < from.length; i++) into.set(i, j, from[i].get(index[i], j));
        }
        return into;
    }

    private static void overwrite(Points into, Points from, int[] indices, int count) {
        double[] to = into.values();
        double[] values = from.values();
        for (int row = 0; row < to.length; row += into.size()) {
            for (int i = 0; i < count; i++) to[row + indices[i]] = values[row + indices[i]];
        }
    }

    private Points value(Quantity what) {
        Points value = known.get(what);
        if (value == null) {
            int width =
                    switch (what) {
                        case DENSITY -> 1;
                        case GRADIENT -> points.dimension();
                        case BLOCKS -> target.traits().blocks();
                    };
            value = new Points(width, size());
            switch (what) {
                case DENSITY -> target.logDensity(points, value.values());
                case GRADIENT -> target.gradient(points, value);
                case BLOCKS -> target.blockLogDensities(points, value);
            }
            remember(what, value);
        }
        return value;
    }
}
