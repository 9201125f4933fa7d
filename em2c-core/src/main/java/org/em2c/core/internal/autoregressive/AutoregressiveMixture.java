package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.log1p;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.toolkit.Weights;

/**
 * A mixture of autoregressive Gaussians. In each, a share of the latent points has heavy tails, so that importance
 * weights stay moderate where the fit is too narrow. Half of that share is Student's t with four degrees of freedom.
 * The other half is wide in the first coordinate alone, and so reaches further along a funnel or a valley.
 *
 * @param weights the components' weights, which sum to 1
 * @param components the components
 * @param tail the share with heavy tails
 */
public record AutoregressiveMixture(double[] weights, List<AutoregressiveGaussian> components, double tail)
        implements Proposal {
    /** Points that are evaluated at once, so that they stay in the cache. */
    private static final int TILE = 256;

    /** The standard deviation of the first latent coordinate in the tail that is wide in it alone. */
    private static final double WIDE = 2.5;

    /** Takes weights that need not sum to 1. */
    static AutoregressiveMixture of(double[] weights, List<AutoregressiveGaussian> components, double tail) {
        return new AutoregressiveMixture(
                VectorOps.scaled(weights, 0, 1 / Weights.sum(weights)), List.copyOf(components), tail);
    }

    /** Returns a mixture of plain Gaussians, with weights that need not sum to 1. */
    public static AutoregressiveMixture ofGaussians(double[] weights, List<Whitening> gaussians, double tail) {
        return of(
                weights, gaussians.stream().map(AutoregressiveGaussian::linear).toList(), tail);
    }

    /** Returns the mean and covariance of a component that is drawn by its weight. */
    public Whitening drawComponent(RandomStream random) {
        return components.get(Weights.systematic(weights, 1, random)[0]).whitening();
    }

    @Override
    public Optional<Parameters> parameters() {
        return Optional.of(new SavedMixtures(
                List.of(SavedMixtures.Group.of(IntStream.range(0, dimension()).toArray(), this))));
    }

    @Override
    public int dimension() {
        return components.get(0).dimension();
    }

    public int size() {
        return weights.length;
    }

    public AutoregressiveMixture withTail(double share) {
        return new AutoregressiveMixture(weights, components, share);
    }

    /** Returns this mixture with a share of its mass spread evenly over the components. */
    public AutoregressiveMixture flattened(double share) {
        return of(
                Arrays.stream(weights)
                        .map(w -> (1 - share) * w + share / size())
                        .toArray(),
                components,
                tail);
    }

    /** Returns the mixture that gives a share of its mass to another, whose components come last. */
    public AutoregressiveMixture plus(AutoregressiveMixture other, double share) {
        return of(
                VectorOps.mixture(weights, other.weights, share),
                Stream.concat(components.stream(), other.components.stream()).toList(),
                tail);
    }

    @Override
    public void logDensity(Points points, double[] into) {
        System.arraycopy(logDensity(Rows.of(points)), 0, into, 0, points.size());
    }

    double[] logDensity(double[][] x) {
        double[] values = new double[x[0].length];
        for (int from = 0; from < values.length; from += TILE) {
            Mixture.Terms terms = terms(Rows.slice(x, from, Math.min(values.length, from + TILE)));
            for (int i = 0; i < terms.total().length; i++) values[from + i] = terms.peak()[i] + log(terms.total()[i]);
        }
        return values;
    }

    /** Returns, for each component, its share of the density at each point. */
    double[][] shares(double[][] x) {
        Mixture.Terms terms = terms(x);
        terms.normalise(size(), x[0].length);
        return terms.terms();
    }

    /** Draws, for each point, a component in proportion to its share of the density there. */
    int[] labels(double[][] x, Stage stage) {
        int[] labels = new int[x[0].length];
        if (size() == 1) return labels;
        stage.forEach((labels.length + TILE - 1) / TILE, tile -> {
            RandomStream random = stage.random(tile);
            Mixture.Terms terms = terms(Rows.slice(x, tile * TILE, Math.min(labels.length, (tile + 1) * TILE)));
            for (int i = 0; i < terms.total().length; i++) {
                double left = random.uniform() * terms.total()[i];
                int k = 0;
                while (k < size() - 1 && left > terms.terms()[k][i]) left -= terms.terms()[k++][i];
                labels[tile * TILE + i] = k;
            }
        });
        return labels;
    }

    @Override
    public void draw(RandomStream random, Points into) {
        int[][] members =
                Rows.byLabel(Weights.shuffled(Weights.multinomial(weights, into.size(), random), random), size());
        for (int k = 0; k < size(); k++) {
            if (members[k].length == 0) continue;
            double[][] z = Rows.normals(dimension(), members[k].length, random);
            for (int i = 0; i < members[k].length; i++) {
                double kind = random.uniform();
                if (kind < tail / 2) z[0][i] *= WIDE;
                if (kind < tail / 2 || kind >= tail) continue;
                // χ² with four degrees of freedom is −2 log of the product of two uniforms.
                double stretch = Math.sqrt(-2 / log(random.uniform() * random.uniform()));
                for (double[] row : z) row[i] *= stretch;
            }
            double[][] x = components.get(k).fromLatent(z).rows();
            for (int j = 0; j < x.length; j++) {
                for (int i = 0; i < members[k].length; i++) into.set(members[k][i], j, x[j][i]);
            }
        }
    }

    private Mixture.Terms terms(double[][] x) {
        int count = x[0].length;
        int d = dimension();
        int rows = tail > 0 ? 3 * size() : size();
        Mixture.Terms terms =
                new Mixture.Terms(new double[rows][], new double[count], new double[count], new double[count]);
        double normal = log1p(-tail) - d * LOG_2PI / 2;
        double student = log(tail / 2) + logStudentPeak(d);
        double wide = log(tail / 2 / WIDE) - d * LOG_2PI / 2;
        for (int k = 0; k < size(); k++) {
            AutoregressiveGaussian.Image image = components.get(k).toLatent(x);
            double[] radii = Rows.squaredNorms(image.rows());
            double[] base = VectorOps.scaled(image.logVolume(), log(weights[k]), -1);
            if (tail > 0) {
                double[] heavy = new double[count];
                for (int i = 0; i < count; i++) heavy[i] = base[i] + student - (2 + d / 2.0) * log(1 + radii[i] / 4);
                terms.terms()[size() + k] = heavy;
                double[] along = VectorOps.scaled(base, -wide, 1);
                VectorOps.add(along, -0.5, radii);
                VectorOps.add(along, (1 - 1 / (WIDE * WIDE)) / 2, VectorOps.product(image.rows()[0], image.rows()[0]));
                terms.terms()[2 * size() + k] = along;
            }
            for (int i = 0; i < count; i++) base[i] += normal - radii[i] / 2;
            terms.terms()[k] = base;
        }
        terms.exponentiate(rows, count);
        for (int k = size(); k < rows; k++) VectorOps.add(terms.terms()[k % size()], 1, terms.terms()[k]);
        return terms;
    }

    /** Returns log Γ(2 + d/2) − (d/2) log 4π, by Γ(a + 1) = a Γ(a) from Γ(1) = 1 or Γ(1/2) = √π. */
    private static double logStudentPeak(int d) {
        double total = d % 2 == 0 ? 0 : log(Math.PI) / 2;
        for (int twice = d + 2; twice > 0; twice -= 2) total += log(twice / 2.0);
        return total - d * log(4 * Math.PI) / 2;
    }
}
