package org.em2c.core.internal.autoregressive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.core.internal.groups.ProductProposal;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * The density μ (π/μ)^β between a product μ of mixtures and the target, for one batch of particles. Each particle keeps
 * one component of each factor, and lives in their latent space, where the density is the latent law times (π/μ)^β.
 *
 * <p>The gradient is exact where the components do not overlap and have no tails. Elsewhere that costs Hamiltonian
 * Monte Carlo some acceptance, and none of its exactness.
 *
 * @param target π
 * @param proposal μ
 * @param parts the factors of μ
 * @param beta β, above 0
 */
record BridgeDensity(Density target, Proposal proposal, List<Part> parts, double beta) implements Density {

    /** One factor, and the particles that each of its components has. */
    record Part(int[] coordinates, AutoregressiveMixture mixture, int[][] members) {}

    /** Returns draws of μ as particles at a first β, and gives each its components by their responsibilities. */
    static Particles enter(Particles draws, Proposal proposal, double beta, Stage stage) {
        List<Part> parts = new ArrayList<>();
        for (ProductProposal.Factor factor : ProductProposal.factors(proposal)) {
            AutoregressiveMixture mixture = (AutoregressiveMixture) factor.proposal();
            int[] labels = mixture.assign(
                            Rows.of(draws.points(), factor.coordinates()), stage.stage("label", parts.size()))
                    .labels();
            parts.add(new Part(factor.coordinates(), mixture, Rows.byLabel(labels, mixture.size())));
        }
        BridgeDensity density = new BridgeDensity(draws.target(), proposal, parts, beta);
        return new Particles(
                density,
                density.map((component, rows) -> component.toLatent(rows.get(0)).rows(), draws.points()));
    }

    /** Returns log π/μ at particles of this density, for no evaluation once they carry their own. */
    double[] logRatios(Particles particles) {
        double[] ratios = VectorOps.scaled(
                VectorOps.along(particles.logDensity(), -1, logLatent(particles.points())), 0, 1 / beta);
        Arrays.setAll(ratios, i -> Double.isNaN(ratios[i]) ? Double.NEGATIVE_INFINITY : ratios[i]);
        return ratios;
    }

    /** Returns particles of this density as those of another β, with all that they carry. */
    Particles at(double next, Particles particles) {
        Particles moved = new Particles(new BridgeDensity(target, proposal, parts, next), particles.points());
        moved.remember(
                Quantity.DENSITY,
                Points.wrap(1, VectorOps.along(particles.logDensity(), next - beta, logRatios(particles))));
        if (particles.knows(Quantity.GRADIENT)) {
            double[] gradient = particles.gradient().values().clone();
            temper(gradient, particles.points(), next / beta);
            moved.remember(Quantity.GRADIENT, Points.wrap(proposal.dimension(), gradient));
        }
        return moved;
    }

    Points fromLatent(Points z) {
        return map((component, rows) -> component.fromLatent(rows.get(0)).rows(), z);
    }

    @Override
    public Traits traits() {
        return new Traits(proposal.dimension(), target.traits().hasGradient(), proposal.dimension());
    }

    @Override
    public void logDensity(Points points, double[] into) {
        Points x = fromLatent(points);
        target.logDensity(x, into);
        temperDensity(x, points, into);
    }

    @Override
    public void gradient(Points points, Points into) {
        Points x = fromLatent(points);
        target.gradient(x, into);
        pullBack(x, points, into);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        Points x = fromLatent(points);
        target.logDensityAndGradient(x, logDensity, gradient);
        temperDensity(x, points, logDensity);
        pullBack(x, points, gradient);
    }

    private void temperDensity(Points x, Points z, double[] values) {
        double[] logProposal = new double[values.length], latent = logLatent(z);
        proposal.logDensity(x, logProposal);
        for (int i = 0; i < values.length; i++) {
            double value = latent[i] + beta * (values[i] - logProposal[i]);
            values[i] = Double.isFinite(value) ? value : Double.NEGATIVE_INFINITY;
        }
    }

    private void pullBack(Points x, Points z, Points gradient) {
        double[] pulled = map(
                        (component, rows) -> component.pullBack(rows.get(0), rows.get(1), rows.get(2)), x, z, gradient)
                .values();
        temper(pulled, z, beta);
        System.arraycopy(pulled, 0, gradient.values(), 0, pulled.length);
    }

    /** Multiplies the departure of a gradient from that of the standard normal. */
    private static void temper(double[] gradient, Points z, double factor) {
        double[] latent = z.values();
        for (int at = 0; at < gradient.length; at++) gradient[at] = factor * (gradient[at] + latent[at]) - latent[at];
    }

    private double[] logLatent(Points z) {
        double[] total = new double[z.size()];
        for (Part part : parts) VectorOps.add(total, 1, part.mixture.logLatentDensity(Rows.of(z, part.coordinates)));
        return total;
    }

    /** Applies each component's map to its own particles and coordinates of some batches. */
    private Points map(BiFunction<AutoregressiveGaussian, List<double[][]>, double[][]> function, Points... batches) {
        Points result = new Points(proposal.dimension(), batches[0].size());
        for (Part part : parts) {
            List<double[][]> rows = Arrays.stream(batches)
                    .map(batch -> Rows.of(batch, part.coordinates))
                    .toList();
            for (int k = 0; k < part.members.length; k++) {
                int[] own = part.members[k];
                if (own.length == 0) continue;
                double[][] mapped = function.apply(
                        part.mixture.components().get(k),
                        own.length == result.size()
                                ? rows
                                : rows.stream()
                                        .map(all -> Rows.select(all, own))
                                        .toList());
                for (int j = 0; j < mapped.length; j++) {
                    for (int i = 0; i < own.length; i++)
                        result.values()[part.coordinates[j] * result.size() + own[i]] = mapped[j][i];
                }
            }
        }
        return result;
    }
}
