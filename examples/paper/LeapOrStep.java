import org.em2c.api.*;

/** A random walk with delayed rejection. It tries a long leap, and if that is refused, a short step. */
public record LeapOrStep(
        @Setting(help = "Scale of a leap.", byDefault = "10", above = 0) double leap,
        @Setting(help = "Scale of a step. Adapted if not given.", above = 0) Double stepSize)
        implements PointKernel, Tunable {

    @Override
    public State step(State current, RandomStream random) {
        double[] far = normal(current, leap, random);
        State leapt = shifted(current, far);
        if (StrictMath.log(random.uniform()) < leapt.logDensity() - current.logDensity()) return leapt;

        State stepped = shifted(current, normal(current, stepSize, random));
        double logRatio = stepped.logDensity() - current.logDensity();
        logRatio += logRefusal(stepped, shifted(stepped, far)) - logRefusal(current, leapt);
        return StrictMath.log(random.uniform()) < logRatio ? stepped : current;
    }

    /** The log of the probability that a leap is refused. */
    private static double logRefusal(State from, State to) {
        return StrictMath.log(-StrictMath.expm1(Math.min(0, to.logDensity() - from.logDensity())));
    }

    private static double[] normal(State state, double sd, RandomStream random) {
        double[] offset = new double[state.position().length];
        for (int j = 0; j < offset.length; j++) offset[j] = sd * random.normal();
        return offset;
    }

    private static State shifted(State state, double[] offset) {
        double[] x = state.position();
        for (int j = 0; j < x.length; j++) x[j] += offset[j];
        return state.at(x);
    }

    @Override public Cost cost() { return new Cost(3, 0); }

    @Override public boolean isInvariant() { return true; }

    @Override public Tunable withStepSize(double value) { return new LeapOrStep(leap, value); }

    @Override public double targetAcceptance(Traits target) { return 0.4; }

    public static final class Plugin extends KernelProvider {
        public Plugin() { super("leap-or-step", "A long leap, or else a short step.", LeapOrStep.class); }
    }
}
