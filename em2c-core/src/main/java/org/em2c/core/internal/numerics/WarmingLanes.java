package org.em2c.core.internal.numerics;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * Runs each routine in its plain version until its Vector API version has been compiled. Until then that version is a
 * hundred times slower, which would cost a short run more than it gains. Once a routine has done enough work to repay
 * it, a background thread drills the vector version on a few numbers until it is fast, and switches over. The two give
 * the same bits, so the moment of the switch changes no result.
 */
final class WarmingLanes implements Lanes {
    private static final String MODE = "em2c.vector";
    private static final int DRILL = 2 * PARTS + 1;

    private final Lanes plain = new PlainLanes();

    // Each threshold is the work that the plain version does in about a twentieth of a second.
    private final Routine exp = new Routine(40_000_000, (lanes, a, b) -> lanes.exp(b, 0, DRILL - (int) a[0]));
    private final Routine dot =
            new Routine(300_000_000, (lanes, a, b) -> b[0] = lanes.dot(a, 0, a, 0, DRILL - (int) a[0]));
    private final Routine moments =
            new Routine(60_000_000, (lanes, a, b) -> lanes.moments(a, a, 0, a, 1, DRILL - (int) a[0], b));
    private final Routine gate =
            new Routine(60_000_000, (lanes, a, b) -> lanes.gate(a, 0, a, 0, b, 0, DRILL - (int) a[0]));
    private final Routine multiply = new Routine(100_000_000, (lanes, a, b) -> {
        int columns = a[0] == 0 ? 3 * PARTS + 1 : 1;
        lanes.multiply(Matrix.of(a, 0, 2, 2), Matrix.of(a, 0, 2, columns), Matrix.of(b, 0, 2, columns));
    });
    private final Routine sumRectified = new Routine(
            60_000_000, (lanes, a, b) -> lanes.sumRectified(a, 0, Matrix.of(a, 0, 2, a[0] == 0 ? DRILL : 1), b));

    /** Returns the version that the JVM's modules and {@code -Dem2c.vector=false} or {@code =always} call for. */
    static Lanes choose() {
        String mode = System.getProperty(MODE, "");
        if (mode.equals("false")
                || ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) return new PlainLanes();
        return mode.equals("always") ? vector().orElseGet(PlainLanes::new) : new WarmingLanes();
    }

    static void drillOnce() {
        WarmingLanes all = new WarmingLanes();
        vector().ifPresent(lanes -> List.of(all.exp, all.dot, all.moments, all.gate, all.multiply, all.sumRectified)
                .forEach(routine -> routine.time(lanes)));
    }

    /** Loads the Vector API version, if this JDK and processor can run it. The API is incubating, and may change. */
    static Optional<Lanes> vector() {
        try {
            return Optional.of(Class.forName(Lanes.class.getPackageName() + ".VectorLanes")
                    .asSubclass(Lanes.class)
                    .getDeclaredConstructor()
                    .newInstance());
        } catch (ReflectiveOperationException | LinkageError e) {
            return Optional.empty();
        }
    }

    @Override
    public void exp(double[] values, int from, int count) {
        exp.use(count).exp(values, from, count);
    }

    @Override
    public double dot(double[] a, int aFrom, double[] b, int bFrom, int count) {
        return dot.use(count).dot(a, aFrom, b, bFrom, count);
    }

    @Override
    public void moments(double[] w, double[] x, double xCentre, double[] y, double yCentre, int count, double[] into) {
        moments.use(count).moments(w, x, xCentre, y, yCentre, count, into);
    }

    @Override
    public void multiply(Matrix a, Matrix b, Matrix c) {
        multiply.use((long) a.rows() * a.columns() * b.columns()).multiply(a, b, c);
    }

    @Override
    public void gate(
            double[] values, int valuesFrom, double[] gates, int gatesFrom, double[] into, int intoFrom, int count) {
        gate.use(count).gate(values, valuesFrom, gates, gatesFrom, into, intoFrom, count);
    }

    @Override
    public void sumRectified(double[] weights, int from, Matrix rows, double[] into) {
        sumRectified.use((long) rows.rows() * rows.columns()).sumRectified(weights, from, rows, into);
    }

    @Override
    public boolean usesVectorApi() {
        return true;
    }

    /**
     * One call on a few numbers. Where {@code input[0]} is 1 it takes the routine's other branches, so that all are
     * compiled.
     */
    private interface Drill {
        void run(Lanes lanes, double[] input, double[] output);
    }

    private final class Routine implements Runnable {
        private static final int CALLS = 32;
        private static final int MOST_ROUNDS = 10_000;

        /** So many rounds make the JIT queue the routine. After them the drill only looks in now and then. */
        private static final int BUSY_ROUNDS = 20;

        private final Drill drill;
        private final AtomicBoolean started = new AtomicBoolean();
        private volatile Lanes current = plain;

        /** Threads race to count this down, which at worst delays the switch. */
        private long workLeft;

        Routine(long threshold, Drill drill) {
            workLeft = threshold;
            this.drill = drill;
        }

        Lanes use(long work) {
            if (!started.get() && (workLeft -= work) < 0 && started.compareAndSet(false, true)) {
                Thread thread = new Thread(this, "em2c vector warm-up");
                thread.setDaemon(true);
                thread.start();
            }
            return current;
        }

        @Override
        public void run() {
            Lanes vector = vector().orElse(null);
            try {
                long plainTime = Long.MAX_VALUE;
                for (int round = 0; vector != null && round < MOST_ROUNDS; round++) {
                    plainTime = Math.min(plainTime, time(plain));
                    if (time(vector) < 3 * plainTime) {
                        current = vector;
                        return;
                    }
                    if (round > BUSY_ROUNDS) LockSupport.parkNanos(2_000_000);
                }
            } catch (LinkageError e) {
                // This JDK's Vector API differs from the one that the code was compiled for, so the plain version
                // stays.
            }
        }

        private long time(Lanes lanes) {
            double[] input = new double[8 * PARTS];
            double[] output = new double[8 * PARTS];
            long began = System.nanoTime();
            for (int call = 0; call < CALLS; call++) {
                input[0] = call % 8 == 0 ? 1 : 0;
                drill.run(lanes, input, output);
            }
            return System.nanoTime() - began;
        }
    }
}
