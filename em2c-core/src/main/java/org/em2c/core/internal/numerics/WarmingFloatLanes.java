package org.em2c.core.internal.numerics;

import java.util.List;

/** The loops of {@link FloatLanes}, each in the version that its {@link Warming} gives. */
final class WarmingFloatLanes implements FloatLanes {
    private final FloatLanes plain = new PlainFloatLanes();

    /** The drills work on zeros. */
    private final FloatMatrix in = FloatMatrix.zeros(2, STRIP);

    private final FloatMatrix out = FloatMatrix.zeros(GROUP, STRIP);

    private final Warming<FloatLanes> multiply =
            warming(20_000_000, (lanes, rare) -> lanes.multiply(in.corner(2, 2), in, out.corner(2, STRIP)));
    private final Warming<FloatLanes> gate =
            warming(20_000_000, (lanes, rare) -> lanes.gate(out.values(), in.values(), STRIP));
    private final Warming<FloatLanes> squaredDistances =
            warming(100_000_000, (lanes, rare) -> lanes.squaredDistances(in.values(), in, out));
    private final Warming<FloatLanes> powerSums = warming(
            100_000_000, (lanes, rare) -> lanes.powerSums(out.corner(GROUP, 2), in, out.values(), out.values()));

    private Warming<FloatLanes> warming(long threshold, Warming.Drill<FloatLanes> drill) {
        return new Warming<>(FloatLanes.class, plain, threshold, drill);
    }

    void load() {
        List.of(multiply, gate, squaredDistances, powerSums).forEach(Warming::load);
    }

    @Override
    public void multiply(FloatMatrix a, FloatMatrix b, FloatMatrix c) {
        multiply.use((long) a.rows() * a.columns() * b.columns()).multiply(a, b, c);
    }

    @Override
    public void gate(float[] values, float[] gates, int count) {
        gate.use(count).gate(values, gates, count);
    }

    @Override
    public void squaredDistances(float[] maps, FloatMatrix points, FloatMatrix into) {
        squaredDistances
                .use((long) into.rows() * points.rows() * points.columns())
                .squaredDistances(maps, points, into);
    }

    @Override
    public void powerSums(FloatMatrix weights, FloatMatrix points, float[] firsts, float[] seconds) {
        powerSums
                .use((long) weights.rows() * points.rows() * points.columns())
                .powerSums(weights, points, firsts, seconds);
    }
}
