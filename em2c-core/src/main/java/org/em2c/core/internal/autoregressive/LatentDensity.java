package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.log;

import org.em2c.api.Density;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Quantity;
import org.em2c.api.Traits;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;

/**
 * One component's share of the target, in that component's latent space. Where the mixture fits, it is about standard
 * normal.
 *
 * <p>The gradient leaves out that of the share. A leapfrog step is reversible and keeps volume under any force, so that
 * costs Hamiltonian Monte Carlo some acceptance, and none of its exactness.
 *
 * @param target the target
 * @param mixture the mixture, whose responsibilities share the target out
 * @param label the component
 */
record LatentDensity(Density target, AutoregressiveMixture mixture, int label) implements Density {
    /** Returns particles of the target as particles of this density. They keep their log density, for no evaluation. */
    Particles toLatent(double[][] x, double[] logDensity) {
        AutoregressiveGaussian.Image image = component().toLatent(x);
        Particles latent = new Particles(this, Rows.points(image.rows()));
        double[] values = logDensity.clone();
        addLogShareAndVolume(x, image.logVolume(), values);
        latent.remember(Quantity.DENSITY, Points.wrap(1, values));
        return latent;
    }

    Points fromLatent(Points z) {
        return Rows.points(component().fromLatent(Rows.of(z)).rows());
    }

    @Override
    public Traits traits() {
        return new Traits(mixture.dimension(), target.traits().hasGradient(), mixture.dimension());
    }

    @Override
    public void logDensity(Points points, double[] into) {
        AutoregressiveGaussian.Image image = component().fromLatent(Rows.of(points));
        target.logDensity(Rows.points(image.rows()), into);
        addLogShareAndVolume(image.rows(), image.logVolume(), into);
    }

    @Override
    public void gradient(Points points, Points into) {
        double[][] z = Rows.of(points);
        double[][] x = component().fromLatent(z).rows();
        target.gradient(Rows.points(x), into);
        pullBack(x, z, into);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        double[][] z = Rows.of(points);
        AutoregressiveGaussian.Image image = component().fromLatent(z);
        target.logDensityAndGradient(Rows.points(image.rows()), logDensity, gradient);
        addLogShareAndVolume(image.rows(), image.logVolume(), logDensity);
        pullBack(image.rows(), z, gradient);
    }

    private AutoregressiveGaussian component() {
        return mixture.components().get(label);
    }

    private void addLogShareAndVolume(double[][] x, double[] logVolume, double[] into) {
        double[] shares = mixture.size() == 1 ? VectorOps.filled(into.length, 1) : mixture.shares(x)[label];
        for (int i = 0; i < into.length; i++) {
            into[i] += log(shares[i]) + logVolume[i];
            if (Double.isNaN(into[i])) into[i] = Double.NEGATIVE_INFINITY;
        }
    }

    private void pullBack(double[][] x, double[][] z, Points gradient) {
        double[] pulled =
                Rows.points(component().pullBack(x, z, Rows.of(gradient))).values();
        System.arraycopy(pulled, 0, gradient.values(), 0, pulled.length);
    }
}
