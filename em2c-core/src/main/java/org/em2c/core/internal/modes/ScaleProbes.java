package org.em2c.core.internal.modes;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.RowProducts;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.toolkit.Weights;

/**
 * Looks for mass at other scales than a proposal's: a spike inside one of its components, or a slab around one. Neither
 * need have a basin that a restart would find. The probes are draws of the components, shrunk or stretched.
 *
 * @param spike the shrunk probe that the proposal explains worst, if it does so worse than any of its own draws
 * @param slab a stretched component that holds mass where the proposal has almost none
 */
public record ScaleProbes(Optional<double[]> spike, Optional<Whitening> slab) {
    /** Scales are uniform on the log scale between 1 and this, or its inverse. */
    private static final double REACH = 30;

    /** One in so many probes is stretched. A slab is far easier to hit than a spike. */
    private static final int STRETCHED_EVERY = 4;

    /** A slab needs so many probes that each show it to have this share of Z, where π/μ is so many times Z. */
    private static final int WITNESSES = 3;

    private static final double LEAST_MASS = 0.01, UNSEEN = 50;

    /** So many components are probed at a time. */
    private static final int COMPONENTS = 4;

    private record Probe(Whitening component, double scale, double[] point, double logDensity) {}

    /**
     * Evaluates the target at so many probes.
     *
     * @param logRatios log π/μ at draws of the proposal, of which some have mass
     * @param components draws a component
     */
    public static ScaleProbes run(
            Density target,
            Proposal proposal,
            double[] logRatios,
            Function<RandomStream, Whitening> components,
            int count,
            Stage stage) {
        List<Probe> probes = stage
                .map(COMPONENTS, c -> {
                    RandomStream random = stage.random(c);
                    return probes(components.apply(random), (count + c) / COMPONENTS, random);
                })
                .stream()
                .flatMap(List::stream)
                .toList();
        Population population = Population.of(
                target, Points.of(probes.stream().map(Probe::point).toArray(double[][]::new)));
        double[] ratios = population.logRatios(proposal, stage),
                values = population.collect(Particles::logDensity, stage);
        double logZ = Weights.logSumExp(logRatios) - log(logRatios.length);
        int inner = VectorOps.argMax(IntStream.range(0, count)
                .mapToDouble(i -> probes.get(i).scale < 1 ? ratios[i] : Double.NEGATIVE_INFINITY)
                .toArray());
        List<Probe> witnesses = IntStream.range(0, count)
                .filter(i -> probes.get(i).scale > 1
                        && ratios[i] > logZ + log(UNSEEN)
                        && values[i] - probes.get(i).logDensity > logZ + log(LEAST_MASS))
                .mapToObj(probes::get)
                .sorted(Comparator.comparingDouble(Probe::scale))
                .toList();
        return new ScaleProbes(
                ratios[inner] > Weights.max(logRatios) ? Optional.of(probes.get(inner).point) : Optional.empty(),
                witnesses.size() < WITNESSES ? Optional.empty() : stretched(witnesses.get(witnesses.size() / 2)));
    }

    /** Returns copies of points, of which every other one is shrunk towards a centre as the probes are. */
    public static Points halfShrunk(Points points, double[] centre, RandomStream random) {
        Points shrunk = points.copy();
        for (int i = 0; i < points.size(); i += 2)
            shrunk.setPoint(
                    i,
                    VectorOps.along(
                            centre, pow(REACH, -random.uniform()), VectorOps.along(points.point(i), -1, centre)));
        return shrunk;
    }

    private static List<Probe> probes(Whitening component, int count, RandomStream random) {
        if (count == 0) return List.of();
        int d = component.dimension();
        double[][] z = Rows.normals(d, count, random);
        double[] radii = Rows.squaredNorms(z);
        Points offsets = Rows.points(
                RowProducts.times(RowProducts.lowerRows(component.root().lower(), d), z));
        double logPeak = -component.logVolume() - d * LOG_2PI / 2;
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    double scale = pow(
                            REACH, i % STRETCHED_EVERY == STRETCHED_EVERY - 1 ? random.uniform() : -random.uniform());
                    return new Probe(
                            component,
                            scale,
                            VectorOps.along(component.mean(), scale, offsets.point(i)),
                            logPeak - d * log(scale) - radii[i] / 2);
                })
                .toList();
    }

    private static Optional<Whitening> stretched(Probe probe) {
        return Whitening.of(
                probe.component.mean(), VectorOps.scaled(probe.component.covariance(), 0, probe.scale * probe.scale));
    }
}
