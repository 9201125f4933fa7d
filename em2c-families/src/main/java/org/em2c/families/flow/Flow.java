package org.em2c.families.flow;

import static org.em2c.core.internal.numerics.Elementary.LOG_2PI;

import java.util.Arrays;
import java.util.Optional;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;

/** A fitted flow. Its weights no longer change. */
record Flow(Standardisation standardisation, Couplings couplings) implements Proposal {
    /** Points in one pass. Few, since every call makes its own room. */
    private static final int TILE = 20;

    @Override
    public int dimension() {
        return couplings.shape().dimension();
    }

    @Override
    public void logDensity(Points points, double[] into) {
        Couplings.Pass pass = couplings.new Pass(Math.min(TILE, points.size()), false);
        double constant = -standardisation.logVolume() - dimension() * LOG_2PI / 2;
        double[] total = new double[TILE];
        for (int from = 0; from < points.size(); from += TILE) {
            int count = load(points, from, pass);
            Arrays.fill(total, constant);
            pass.forward(count, total);
            for (double[] row : pass.points) {
                for (int i = 0; i < count; i++) total[i] -= row[i] * row[i] / 2;
            }
            System.arraycopy(total, 0, into, from, count);
        }
    }

    @Override
    public void gradient(Points points, Points into) {
        Couplings.Pass pass = couplings.new Pass(Math.min(TILE, points.size()), true);
        for (int from = 0; from < points.size(); from += TILE) {
            int count = load(points, from, pass);
            pass.differentiate(count);
            for (int j = 0; j < dimension(); j++) {
                for (int i = 0; i < count; i++)
                    into.set(from + i, j, pass.points[j][i] / standardisation.scale()[j]);
            }
        }
    }

    @Override
    public void draw(RandomStream random, Points into) {
        Couplings.Pass pass = couplings.new Pass(Math.min(TILE, into.size()), false);
        for (int from = 0; from < into.size(); from += TILE) {
            int count = Math.min(TILE, into.size() - from);
            for (double[] row : pass.points) random.normals(row);
            pass.inverse(count);
            for (int j = 0; j < dimension(); j++) {
                for (int i = 0; i < count; i++)
                    into.set(
                            from + i,
                            j,
                            standardisation.centre()[j] + standardisation.scale()[j] * pass.points[j][i]);
            }
        }
    }

    @Override
    public Optional<Parameters> parameters() {
        Shape shape = couplings.shape();
        return Optional.of(new SplineFlow.Saved(
                standardisation.centre().clone(),
                standardisation.scale().clone(),
                shape.hiddenLayers(),
                shape.hiddenUnits(),
                shape.bins(),
                couplings.copyOfWeights()));
    }

    private int load(Points points, int from, Couplings.Pass pass) {
        int count = Math.min(TILE, points.size() - from);
        for (int i = 0; i < count; i++) standardisation.standardise(points, from + i, pass.points, i);
        return count;
    }
}
