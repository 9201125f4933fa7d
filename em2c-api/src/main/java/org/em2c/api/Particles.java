package org.em2c.api;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * A chunk of points together with what is known of the target at them. Each value is evaluated when it is first asked
 * for and then carried along, so nothing is paid twice. The arrays returned are the live ones. One thread uses an
 * instance at a time.
 */
public final class Particles {
    private final Density target;
    private final Context context;
    private final Points points;
    private final Map<Quantity, Points> known;

    /** The auxiliary variables of each stateful kernel. NaN marks a particle that has none yet. */
    private final Map<String, Points> auxiliaries;

    /** Takes over points at which nothing is known yet. */
    public Particles(Density target, Points points) {
        this(target, Context.NONE, points, new EnumMap<>(Quantity.class), new TreeMap<>());
    }

    Particles(
            Density target,
            Context context,
            Points points,
            Map<Quantity, Points> known,
            Map<String, Points> auxiliaries) {
        this.target = target;
        this.context = context;
        this.points = points;
        this.known = known;
        this.auxiliaries = auxiliaries;
    }

    /** Returns what the sampler knows. */
    public Context context() {
        return context;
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
        return new Particles(target, context, other, new EnumMap<>(Quantity.class), new TreeMap<>());
    }

    /** Returns a live view of these particles in another context, through a density that has the same values. */
    public Particles view(Density same, Context other) {
        return new Particles(same, other, points, known, auxiliaries);
    }

    /**
     * Returns these particles under another density, or in other coordinates. They share their auxiliary variables, and
     * nothing is known at them yet.
     */
    public Particles under(Density other, Points positions) {
        return new Particles(other, context, positions, new EnumMap<>(Quantity.class), auxiliaries);
    }

    /**
     * Returns the live auxiliary variables that a kernel keeps, and first draws those of any particle that has none.
     */
    public Points auxiliary(Stateful kernel, RandomStream random) {
        double[] drawn = new double[kernel.auxiliarySize(target.traits())];
        Points kept = auxiliaries.computeIfAbsent(
                context.place() + " " + kernel.getClass().getName() + " " + drawn.length,
                key -> missing(drawn.length, size()));
        for (int i = 0; i < size(); i++) {
            if (Double.isNaN(kept.get(i, 0))) {
                kernel.drawAuxiliary(drawn, random);
                kept.setPoint(i, drawn);
            }
        }
        return kept;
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

    /** Returns an independent copy, with the carried values and the auxiliary variables. */
    public Particles copy() {
        Particles copy = at(points.copy());
        known.forEach((what, value) -> copy.known.put(what, value.copy()));
        auxiliaries.forEach((owner, value) -> copy.auxiliaries.put(owner, value.copy()));
        return copy;
    }

    /** Returns copies of the particles at the given indices, which may repeat, with all that they carry. */
    public Particles select(int... indices) {
        Particles chosen = at(points.select(indices));
        known.forEach((what, value) -> chosen.known.put(what, value.select(indices)));
        auxiliaries.forEach((owner, value) -> chosen.auxiliaries.put(owner, value.select(indices)));
        return chosen;
    }

    /**
     * Overwrites the particles at distinct indices with others of the same target, as {@link #select} gave them. Unless
     * all are overwritten, only the values that both carry are kept.
     */
    public void replace(int[] indices, Particles others) {
        if (indices.length == size())
            others.known.forEach(
                    (what, value) -> known.computeIfAbsent(what, key -> new Points(value.dimension(), size())));
        known.keySet().retainAll(others.known.keySet());
        scatter(others.points, indices, points);
        known.forEach((what, value) -> scatter(others.value(what), indices, value));
        others.auxiliaries.forEach(
                (owner, value) -> auxiliaries.computeIfAbsent(owner, key -> missing(value.dimension(), size())));
        auxiliaries.forEach(
                (owner, value) -> scatter(others.auxiliaryOrMissing(owner, value.dimension()), indices, value));
    }

    /** Returns copies of all particles of several batches, in order, with the values that all batches carry. */
    public static Particles concat(List<Particles> batches) {
        return join(batches, Points::concat);
    }

    /** Copies particle {@code index[i]} of {@code sources[source[i]]} for each i. */
    static Particles gather(List<Particles> sources, int[] source, int[] index) {
        return join(sources, parts -> {
            Points[] from = new Points[source.length];
            for (int i = 0; i < from.length; i++) from[i] = parts.get(source[i]);
            Points into = new Points(from[0].dimension(), from.length);
            for (int j = 0; j < into.dimension(); j++) {
                for (int i = 0; i < from.length; i++) into.set(i, j, from[i].get(index[i], j));
            }
            return into;
        });
    }

    /** Joins the positions, each value that all sources carry, and the auxiliary variables that any has. */
    private static Particles join(List<Particles> sources, Function<List<Points>, Points> join) {
        Function<Function<Particles, Points>, Points> joinPart =
                part -> join.apply(sources.stream().map(part).toList());
        Particles joined = sources.get(0).at(joinPart.apply(Particles::points));
        for (Quantity what : Quantity.values()) {
            if (sources.stream().allMatch(particles -> particles.knows(what)))
                joined.known.put(what, joinPart.apply(particles -> particles.value(what)));
        }
        for (Particles source : sources) {
            source.auxiliaries.forEach((owner, value) -> joined.auxiliaries.computeIfAbsent(
                    owner, key -> joinPart.apply(particles -> particles.auxiliaryOrMissing(owner, value.dimension()))));
        }
        return joined;
    }

    Population.Snapshot snapshot() {
        return new Population.Snapshot(points, known, auxiliaries);
    }

    private Points auxiliaryOrMissing(String owner, int width) {
        Points kept = auxiliaries.get(owner);
        return kept == null ? missing(width, size()) : kept;
    }

    private static Points missing(int width, int size) {
        Points missing = new Points(width, size);
        Arrays.fill(missing.values(), Double.NaN);
        return missing;
    }

    private static void scatter(Points from, int[] indices, Points into) {
        for (int j = 0; j < into.dimension(); j++) {
            for (int i = 0; i < indices.length; i++) into.set(indices[i], j, from.get(i, j));
        }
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
