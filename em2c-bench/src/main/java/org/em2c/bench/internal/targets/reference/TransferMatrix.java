package org.em2c.bench.internal.targets.reference;

import static org.em2c.core.internal.numerics.Elementary.exp;
import static org.em2c.core.internal.numerics.Elementary.log;
import static org.em2c.core.internal.numerics.Elementary.square;
import static org.em2c.core.internal.numerics.Lanes.LANES;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.core.toolkit.Weights;

/**
 * The reference of a {@link ChainDensity}, whose sites are integrated out one by one on a grid. The midpoint rule is
 * exact to rounding for such smooth integrands.
 *
 * <p>A draw is made on the grid, site by site. One Gibbs sweep then takes it off the grid: first the even sites, whose
 * normal spread smooths the grid out of their neighbours, and then the odd ones.
 */
public final class TransferMatrix implements Reference {
    /** Nodes to one sd of a site given its neighbours. The error falls as exp(−2π² × this²), and the time grows. */
    private static final double NODES_PER_SD = 2;

    private final ChainDensity chain;
    private final double[] grid;

    /** The factor that ties a site at node a to the next at node b. */
    private final double[][] bond;

    /** For each site and node, the integral over all later sites times the site's own factor, up to a constant. */
    private final double[][] message;

    /** For each site and node, the sum over the next site's nodes of bond times message. */
    private final double[][] ahead;

    private final double logZ;

    /**
     * Integrates a chain whose sites stay within ±reach, and whose potentials' second derivatives stay within
     * ±curvature where they have mass.
     */
    public TransferMatrix(ChainDensity chain, double reach, double curvature) {
        this.chain = chain;
        int nodes = 2 * (int) Math.ceil(reach * NODES_PER_SD * Math.sqrt(2 * chain.coupling() + curvature));
        double spacing = 2 * reach / nodes;
        grid = IntStream.range(0, nodes)
                .mapToDouble(a -> (a + 0.5) * spacing - reach)
                .toArray();
        bond = new double[nodes][nodes];
        for (int a = 0; a < nodes; a++) {
            double expected = chain.persistence() * grid[a];
            Arrays.setAll(bond[a], b -> exp(-chain.coupling() * square(grid[b] - expected) / 2));
        }
        message = new double[chain.sites()][];
        ahead = new double[chain.sites()][nodes];
        double total = chain.constant();
        double[] logs = new double[nodes];
        for (int site = chain.sites() - 1; site >= 0; site--) {
            for (int a = 0; a < nodes; a++) {
                ahead[site][a] = site == chain.sites() - 1 ? 1 : LANES.dot(bond[a], 0, message[site + 1], 0, nodes);
                logs[a] = chain.siteTerm(site, grid[a]) + log(ahead[site][a]);
            }
            message[site] = Weights.normalised(logs, 1);
            total += Weights.logSumExp(logs) + log(spacing);
        }
        logZ = total;
    }

    @Override
    public double logZ() {
        return logZ;
    }

    /** Returns the probability that a site is negative. */
    public double massBelowZero(int site) {
        double[] mass = message[0];
        for (int j = 0; j < site; j++) {
            double[] next = new double[grid.length];
            for (int a = 0; a < grid.length; a++) {
                for (int b = 0; mass[a] > 0 && b < grid.length; b++)
                    next[b] += mass[a] * (bond[a][b] * message[j + 1][b] / ahead[j][a]);
            }
            mass = next;
        }
        // The midpoint rule stops at zero, where the density does not die out, so add Euler and Maclaurin's term.
        int half = grid.length / 2;
        return Weights.sum(Arrays.copyOf(mass, half)) + (mass[half] - mass[half - 1]) / 24;
    }

    @Override
    public void draw(RandomStream random, Points into) {
        double[] x = new double[chain.sites()];
        double[] free = new double[grid.length];
        Arrays.fill(free, 1);
        for (int i = 0; i < into.size(); i++) {
            int node = pick(free, message[0], 0, random.uniform());
            x[0] = grid[node];
            for (int site = 1; site < x.length; site++) {
                node = pick(bond[node], message[site], node, random.uniform() * ahead[site - 1][node]);
                x[site] = grid[node];
            }
            for (int first = 0; first < 2; first++) {
                for (int site = first; site < x.length; site += 2) chain.redraw(site, x, random);
            }
            into.setPoint(i, x);
        }
    }

    /** Returns the node at which the products sum to a level, going outwards from a node that is near most mass. */
    private static int pick(double[] factors, double[] weights, int centre, double level) {
        double left = level;
        for (int distance = 0; distance < weights.length; distance++) {
            int above = centre + distance;
            int below = centre - distance - 1;
            if (above < weights.length) left -= factors[above] * weights[above];
            if (left <= 0) return above;
            if (below >= 0) left -= factors[below] * weights[below];
            if (left <= 0) return below;
        }
        return centre;
    }
}
