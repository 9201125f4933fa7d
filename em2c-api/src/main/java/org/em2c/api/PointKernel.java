package org.em2c.api;

/** A kernel written for one point at a time. */
public interface PointKernel extends Kernel {
    /** Takes one step. Returning {@code current} itself counts as a rejection. */
    State step(State current, RandomStream random);

    @Override
    default double move(Particles particles, int steps, RandomStream random) {
        particles.evaluate(carries());
        Points points = particles.points();
        boolean density = carries().contains(Quantity.DENSITY);
        boolean gradient = carries().contains(Quantity.GRADIENT);
        Points logDensities = new Points(1, points.size());
        Points gradients = gradient ? particles.gradient() : points;
        Points auxiliary = this instanceof Stateful stateful ? particles.auxiliary(stateful, random) : null;
        long accepted = 0;
        for (int i = 0; i < points.size(); i++) {
            State state = new State(
                    particles.target(),
                    particles.context(),
                    points.point(i),
                    auxiliary == null ? new double[0] : auxiliary.point(i));
            state.logDensity = density ? new double[] {particles.logDensity()[i]} : null;
            state.gradient = gradient ? gradients.point(i) : null;
            for (int s = 0; s < steps; s++) {
                State next = step(state, random);
                accepted += next == state ? 0 : 1;
                state = next;
            }
            points.setPoint(i, state.position());
            if (auxiliary != null) auxiliary.setPoint(i, state.auxiliary());
            if (density) logDensities.set(i, 0, state.logDensity());
            if (gradient) gradients.setPoint(i, state.gradient());
        }
        particles.forget();
        if (density) particles.remember(Quantity.DENSITY, logDensities);
        if (gradient) particles.remember(Quantity.GRADIENT, gradients);
        return (double) accepted / steps / points.size();
    }
}
