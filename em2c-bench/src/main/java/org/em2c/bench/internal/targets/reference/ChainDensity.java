package org.em2c.bench.internal.targets.reference;

import static org.em2c.core.internal.numerics.Elementary.exp;

import org.em2c.api.RandomStream;

/**
 * A density in which each site x_j is tied to its neighbours alone. Up to {@code constant}, its logarithm is the sum of
 * −coupling (x_j − persistence x_{j−1})²/2 over neighbours, of −pin x²/2 at each end, and of tilt x_j + potential(j,
 * x_j) over sites.
 *
 * @param sites at least two
 */
public record ChainDensity(
        int sites,
        double coupling,
        double persistence,
        double firstPin,
        double lastPin,
        double tilt,
        Potential potential,
        double constant) {
    /** A term of the log density that depends on one site. It is never positive. */
    public interface Potential {
        double at(int site, double x);
    }

    /** Returns the terms of the log density that depend on one site alone. */
    double siteTerm(int site, double x) {
        return x * (tilt - pin(site) * x / 2) + potential.at(site, x);
    }

    /** Redraws one site given the others, by rejection from the normal that it would follow without its potential. */
    void redraw(int site, double[] x, RandomStream random) {
        double precision = pin(site);
        double pull = tilt;
        if (site > 0) {
            precision += coupling;
            pull += coupling * persistence * x[site - 1];
        }
        if (site < sites - 1) {
            precision += coupling * persistence * persistence;
            pull += coupling * persistence * x[site + 1];
        }
        double sd = 1 / Math.sqrt(precision);
        do {
            x[site] = pull / precision + sd * random.normal();
        } while (random.uniform() > exp(potential.at(site, x[site])));
    }

    private double pin(int site) {
        return site == 0 ? firstPin : site == sites - 1 ? lastPin : 0;
    }
}
