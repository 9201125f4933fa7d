package org.em2c.api;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Many particles, cut into chunks that are worked on in parallel. The cuts depend on the number of particles and the
 * dimension alone, so results do not depend on the number of threads.
 */
public final class Population {
    private static final int LARGEST_CHUNK = 256;

    private final List<Particles> chunks;
    private final int[] edges;

    private Population(List<Particles> chunks) {
        this.chunks = List.copyOf(chunks);
        edges = new int[chunks.size() + 1];
        for (int c = 0; c < chunks.size(); c++)
            edges[c + 1] = edges[c] + chunks.get(c).size();
    }

    /**
     * A copy of a population that can go into a checkpoint.
     *
     * @param points the positions
     * @param values what is known of the target at them
     * @param auxiliaries the variables of each {@link Stateful} kernel
     */
    public record Snapshot(Points points, Map<Quantity, Points> values, Map<String, Points> auxiliaries) {
        /** Returns the population again, as particles of the density that it had. */
        public Population restore(Density target) {
            Map<Quantity, Points> known = new EnumMap<>(Quantity.class);
            known.putAll(values);
            return of(new Particles(target, Context.NONE, points, known, new TreeMap<>(auxiliaries)));
        }
    }

    /** Draws particles from a distribution, with a stage whose streams nothing else uses. */
    public static Population draw(Density target, ExactDraws source, int size, Stage stage) {
        int[] edges = edges(size, source.dimension());
        return new Population(stage.map(edges.length - 1, c -> {
            Points points = new Points(source.dimension(), edges[c + 1] - edges[c]);
            source.draw(stage.random(c), points);
            return new Particles(target, points);
        }));
    }

    /** Copies points at which nothing is known yet. */
    public static Population of(Density target, Points points) {
        int[] edges = edges(points.size(), points.dimension());
        return new Population(IntStream.range(0, edges.length - 1)
                .mapToObj(c -> new Particles(target, points.slice(edges[c], edges[c + 1] - edges[c])))
                .toList());
    }

    /** Copies particles, with all that they carry. */
    public static Population of(Particles particles) {
        int[] edges = edges(particles.size(), particles.points().dimension());
        return new Population(IntStream.range(0, edges.length - 1)
                .mapToObj(c ->
                        particles.select(IntStream.range(edges[c], edges[c + 1]).toArray()))
                .toList());
    }

    /**
     * Small populations are cut finer, down to about a thousand numbers or 64 particles, to keep eight threads busy.
     */
    static int[] edges(int size, int dimension) {
        int smallest = Math.max(1, Math.min(64, 1024 / dimension));
        int count = Math.max(1, Math.max((size + LARGEST_CHUNK - 1) / LARGEST_CHUNK, Math.min(8, size / smallest)));
        int[] edges = new int[count + 1];
        for (int c = 1; c <= count; c++) edges[c] = (int) ((long) size * c / count);
        return edges;
    }

    /** Returns the number of particles. */
    public int size() {
        return edges[chunks.size()];
    }

    /** Returns the live chunks, in order. */
    public List<Particles> chunks() {
        return chunks;
    }

    /** Returns a copy of all positions. */
    public Points points() {
        return Points.concat(chunks.stream().map(Particles::points).toList());
    }

    /** Returns a copy of all particles as one batch. */
    public Particles particles() {
        return Particles.concat(chunks);
    }

    /** Returns a copy for a checkpoint. */
    public Snapshot snapshot() {
        return particles().snapshot();
    }

    /** Evaluates whichever of the values are missing. */
    public void evaluate(Set<Quantity> wanted, Stage stage) {
        stage.forEach(chunks.size(), c -> chunks.get(c).evaluate(wanted));
    }

    /** Returns one number for each particle, worked out chunk by chunk. */
    public double[] collect(Function<Particles, double[]> values, Stage stage) {
        double[] all = new double[size()];
        stage.forEach(
                chunks.size(),
                c -> System.arraycopy(
                        values.apply(chunks.get(c)),
                        0,
                        all,
                        edges[c],
                        chunks.get(c).size()));
        return all;
    }

    /**
     * Returns log π − log μ for each particle, where μ is the proposal. It is negative infinity where either is zero.
     */
    public double[] logRatios(Proposal proposal, Stage stage) {
        return collect(
                particles -> {
                    double[] target = particles.logDensity();
                    double[] ratio = new double[target.length];
                    proposal.logDensity(particles.points(), ratio);
                    for (int i = 0; i < ratio.length; i++) {
                        ratio[i] =
                                ratio[i] > Double.NEGATIVE_INFINITY ? target[i] - ratio[i] : Double.NEGATIVE_INFINITY;
                    }
                    return ratio;
                },
                stage);
    }

    /**
     * Moves every particle in place by a number of steps, with a stage whose streams nothing else uses, and returns the
     * mean acceptance. A {@link Tunable} kernel must have its step size.
     */
    public double move(Kernel kernel, int steps, Stage stage) {
        if (kernel instanceof Tunable tunable && tunable.stepSize() == null)
            throw new SamplingException(
                    "the kernel has no step size. Give `stepSize`, or have the sampler set one with withStepSize");
        List<Double> accepted =
                inBatches(kernel, stage, (b, batch) -> kernel.move(batch, steps, stage.random(b)) * batch.size());
        double total = 0;
        for (double part : accepted) total += part;
        return total / size();
    }

    /**
     * Runs a task, which may move the particles, on each numbered batch that a kernel is to get, and returns the
     * results in order. The batches are the chunks. For an ensemble move there is one, of all particles, whose
     * evaluations are spread over the threads.
     */
    public <T> List<T> inBatches(Kernel kernel, Stage stage, BiFunction<Integer, Particles, T> task) {
        Density target = chunks.get(0).target();
        if (chunks.size() == 1 || kernel.fewestWalkers(target.traits()) <= 1)
            return stage.map(chunks.size(), c -> task.apply(c, chunks.get(c)));
        Particles all = particles();
        T result = task.apply(0, all.view(new ParallelDensity(target, stage), all.context()));
        for (int c = 0; c < chunks.size(); c++) {
            chunks.get(c)
                    .replace(
                            IntStream.range(0, chunks.get(c).size()).toArray(),
                            all.select(IntStream.range(edges[c], edges[c + 1]).toArray()));
        }
        return Collections.singletonList(result);
    }

    /** Returns the population made by a function of each chunk, such as {@link Particles#copy}. */
    public Population map(UnaryOperator<Particles> function, Stage stage) {
        return new Population(stage.map(chunks.size(), c -> function.apply(chunks.get(c))));
    }

    /**
     * Returns a view of these particles followed by the others. It shares their chunks, so the two must be distinct if
     * it is to move.
     */
    public Population plus(Population other) {
        return new Population(
                Stream.concat(chunks.stream(), other.chunks.stream()).toList());
    }

    /** Returns copies of the particles at the given indices, which may repeat, with the values that they carry. */
    public Population select(int[] indices, Stage stage) {
        int[] cuts = edges(indices.length, chunks.get(0).points().dimension());
        return new Population(stage.map(
                cuts.length - 1, c -> gather(Arrays.copyOfRange(indices, cuts[c], cuts[c + 1]))));
    }

    private Particles gather(int[] indices) {
        List<Particles> sources = new ArrayList<>();
        int[] source = new int[indices.length];
        int chunk = -1;
        for (int i = 0; i < indices.length; i++) {
            if (chunk < 0 || indices[i] < edges[chunk] || indices[i] >= edges[chunk + 1]) {
                int found = Arrays.binarySearch(edges, indices[i]);
                chunk = found >= 0 ? found : -found - 2;
                sources.add(chunks.get(chunk));
            }
            source[i] = sources.size() - 1;
            indices[i] -= edges[chunk];
        }
        return Particles.gather(sources, source, indices);
    }
}
