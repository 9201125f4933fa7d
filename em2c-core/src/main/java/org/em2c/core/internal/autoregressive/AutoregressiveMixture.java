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
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.numerics.Mixture;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.internal.sparse.DependenceGraph;
import org.em2c.core.internal.sparse.Elimination;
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

    /** Returns a mixture of Laplace approximations, with the heavy tails that a target shows along their axes. */
    public static AutoregressiveMixture ofModes(
            double[] weights, List<Whitening> gaussians, double tail, BudgetedDensity target, RandomStream random) {
        return of(
                weights,
                gaussians.stream()
                        .map(gaussian -> AxisTails.measured(AutoregressiveGaussian.linear(gaussian), target, random))
                        .toList(),
                tail);
    }

    /** Returns one sparse component that is fitted to a sample. */
    public static AutoregressiveMixture ofSparse(DependenceGraph graph, WeightedSample sample, double tail) {
        return of(new double[] {1}, List.of(SparseFit.of(graph, sample)), tail);
    }

    /**
     * Returns the Gaussian with a mean and the precision matrix of an elimination, which is in units of some scales.
     */
    public static AutoregressiveMixture ofSparse(double[] mean, double[] scales, Elimination precision, double tail) {
        return of(new double[] {1}, List.of(SparseFit.of(mean, scales, precision)), tail);
    }

    /** Returns whether it is in so many dimensions that no dense matrix is to be made. */
    public boolean isLarge() {
        return components.stream().anyMatch(AutoregressiveGaussian::isLarge);
    }

    /** Returns whether the scale of some coordinate depends on others, as in a funnel. */
    public boolean hasFunnel() {
        return components.stream()
                .flatMap(component -> component.conditionals().stream())
                .anyMatch(SparseFit::isEffect);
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

    /** Returns the log density of the latent points of any component, tails included. */
    double[] logLatentDensity(double[][] z) {
        double[] radii = Rows.squaredNorms(z);
        Mixture.Terms terms = new Mixture.Terms(
                latentTerms(radii, z[0]), new double[radii.length], new double[radii.length], new double[radii.length]);
        terms.exponentiate(terms.terms().length, radii.length);
        return VectorOps.along(terms.peak(), 1, VectorOps.logarithms(terms.total()));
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

    /** A component for each point, and its share of the density there. */
    record Assignment(int[] labels, double[] shares) {}

    /** Draws, for each point, a component in proportion to its share of the density there. */
    Assignment assign(double[][] x, Stage stage) {
        int[] labels = new int[x[0].length];
        double[] shares = VectorOps.filled(labels.length, 1);
        if (size() == 1) return new Assignment(labels, shares);
        stage.forEach((labels.length + TILE - 1) / TILE, tile -> {
            RandomStream random = stage.random(tile);
            Mixture.Terms terms = terms(Rows.slice(x, tile * TILE, Math.min(labels.length, (tile + 1) * TILE)));
            for (int i = 0; i < terms.total().length; i++) {
                double left = random.uniform() * terms.total()[i];
                int k = 0;
                while (k < size() - 1 && left > terms.terms()[k][i]) left -= terms.terms()[k++][i];
                labels[tile * TILE + i] = k;
                if (terms.terms()[k][i] > 0) shares[tile * TILE + i] = terms.terms()[k][i] / terms.total()[i];
            }
        });
        return new Assignment(labels, shares);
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
        int rows = tail > 0 ? 3 * size() : size();
        Mixture.Terms terms =
                new Mixture.Terms(new double[rows][], new double[count], new double[count], new double[count]);
        List<double[][]> parts = NearComponents.isWorthwhile(this)
                ? NearComponents.logTerms(this, x)
                : IntStream.range(0, size()).mapToObj(k -> logTerms(k, x)).toList();
        Arrays.setAll(terms.terms(), row -> parts.get(row % size())[row / size()]);
        terms.exponentiate(rows, count);
        for (int k = size(); k < rows; k++) VectorOps.add(terms.terms()[k % size()], 1, terms.terms()[k]);
        return terms;
    }

    /** Returns the logs of what one component's normal part and tails add to the density at some points. */
    double[][] logTerms(int component, double[][] x) {
        AutoregressiveGaussian.Image image = components.get(component).toLatent(x);
        double[] base = VectorOps.scaled(image.logVolume(), log(weights[component]), -1);
        double[][] parts = latentTerms(Rows.squaredNorms(image.rows()), image.rows()[0]);
        for (double[] part : parts) VectorOps.add(part, 1, base);
        return parts;
    }

    /** Returns an upper bound of a component's {@link #logTerms} at points whose latent ones are at least so long. */
    double[] logTermBounds(int component, double[] radii) {
        int d = dimension();
        double base = log(weights[component]) - components.get(component).leastLogVolume();
        double[] bounds = VectorOps.scaled(radii, 0, tail > 0 ? -0.5 / (WIDE * WIDE) : -0.5);
        double[] heavy = tail > 0 ? logStudent(radii, logStudentPeak(d)) : null;
        for (int i = 0; i < bounds.length; i++) {
            double light = bounds[i] - d * LOG_2PI / 2;
            bounds[i] = base + (heavy == null ? light : Math.max(light, heavy[i]));
        }
        return bounds;
    }

    private double[] logStudent(double[] radii, double peak) {
        double[] values = VectorOps.filled(radii.length, peak);
        VectorOps.add(values, -2 - dimension() / 2.0, VectorOps.logarithms(VectorOps.scaled(radii, -4, 0.25)));
        return values;
    }

    /** Returns the log densities of the normal part and of the two tails, given squared norms and first coordinates. */
    private double[][] latentTerms(double[] radii, double[] first) {
        int d = dimension();
        double[] normal = VectorOps.scaled(radii, 2 * log1p(-tail) - d * LOG_2PI, -0.5);
        if (tail == 0) return new double[][] {normal};
        double student = log(tail / 2) + logStudentPeak(d);
        double[] heavy = logStudent(radii, student);
        double[] wide = VectorOps.scaled(radii, 2 * log(tail / 2 / WIDE) - d * LOG_2PI, -0.5);
        VectorOps.add(wide, (1 - 1 / (WIDE * WIDE)) / 2, VectorOps.product(first, first));
        return new double[][] {normal, heavy, wide};
    }

    /** Returns log Γ(2 + d/2) − (d/2) log 4π, by Γ(a + 1) = a Γ(a) from Γ(1) = 1 or Γ(1/2) = √π. */
    private static double logStudentPeak(int d) {
        double total = d % 2 == 0 ? 0 : log(Math.PI) / 2;
        for (int twice = d + 2; twice > 0; twice -= 2) total += log(twice / 2.0);
        return total - d * log(4 * Math.PI) / 2;
    }
}
