package org.em2c.core.internal.frames;

import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Traits;

/** A target in the coordinates of a frame. It has the same Z. */
public final class FramedDensity implements Density {
    private final Density target;
    private final LinearFrame frame;
    private final double logVolume;

    public FramedDensity(Density target, LinearFrame frame) {
        this.target = target;
        this.frame = frame;
        logVolume = frame.logVolume();
    }

    @Override
    public Traits traits() {
        int dimension = frame.mean().length;
        return new Traits(dimension, target.traits().hasGradient(), dimension);
    }

    @Override
    public void logDensity(Points points, double[] into) {
        target.logDensity(frame.fromFrame(points), into);
        for (int i = 0; i < points.size(); i++) into[i] += logVolume;
    }

    @Override
    public void gradient(Points points, Points into) {
        target.gradient(frame.fromFrame(points), into);
        pullBack(into);
    }

    @Override
    public void logDensityAndGradient(Points points, double[] logDensity, Points gradient) {
        target.logDensityAndGradient(frame.fromFrame(points), logDensity, gradient);
        for (int i = 0; i < points.size(); i++) logDensity[i] += logVolume;
        pullBack(gradient);
    }

    private void pullBack(Points gradient) {
        System.arraycopy(frame.pullBack(gradient).values(), 0, gradient.values(), 0, gradient.values().length);
    }
}
