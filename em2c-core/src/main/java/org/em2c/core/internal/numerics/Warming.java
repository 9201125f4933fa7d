package org.em2c.core.internal.numerics;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/**
 * Gives one routine's plain version until its Vector API version has been compiled. Until then that version is a
 * hundred times slower, which would cost a short run more than it gains. Once the routine has done enough work to repay
 * it, a background thread drills the vector version on a few numbers until it is fast, and switches over. The two give
 * the same bits, so the moment of the switch changes no result.
 *
 * @param <T> the interface that the routine belongs to
 */
final class Warming<T> implements Runnable {
    private static final String MODE = "em2c.vector";
    private static final int CALLS = 32;
    private static final int MOST_ROUNDS = 10_000;

    /** So many rounds make the JIT queue the routine. After them the drill only looks in now and then. */
    private static final int BUSY_ROUNDS = 20;

    private final Class<T> type;
    private final T plain;
    private final Drill<T> drill;
    private final AtomicBoolean started = new AtomicBoolean();
    private volatile T current;

    /** Threads race to count this down, which at worst delays the switch. */
    private long workLeft;

    /** One call on a few numbers. */
    interface Drill<T> {
        /** With {@code rare}, takes the routine's other branches, so that all are compiled. */
        void run(T lanes, boolean rare);
    }

    /** Takes the work that the plain version does in about a twentieth of a second as the threshold. */
    Warming(Class<T> type, T plain, long threshold, Drill<T> drill) {
        this.type = type;
        this.plain = plain;
        this.drill = drill;
        current = plain;
        workLeft = threshold;
    }

    /** Returns the version that the JVM's modules and {@code -Dem2c.vector=false} or {@code =always} call for. */
    static <T> T choose(Class<T> type, T plain, Supplier<T> warming) {
        String mode = System.getProperty(MODE, "");
        if (mode.equals("false")
                || ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) return plain;
        return mode.equals("always") ? vector(type).orElse(plain) : warming.get();
    }

    /**
     * Loads the Vector API version, whose name is that of the interface after "Vector", if this JDK and processor can
     * run it. The API is incubating, and may change.
     */
    static <T> Optional<T> vector(Class<T> type) {
        try {
            return Optional.of(Class.forName(type.getPackageName() + ".Vector" + type.getSimpleName())
                    .asSubclass(type)
                    .getDeclaredConstructor()
                    .newInstance());
        } catch (ReflectiveOperationException | LinkageError e) {
            return Optional.empty();
        }
    }

    /** Returns the version to do so much work with. */
    T use(long work) {
        if (!started.get() && (workLeft -= work) < 0 && started.compareAndSet(false, true)) {
            Thread thread = new Thread(this, "em2c vector warm-up");
            thread.setDaemon(true);
            thread.start();
        }
        return current;
    }

    /** Loads the classes that the vector version needs. */
    void load() {
        vector(type).ifPresent(this::time);
    }

    @Override
    public void run() {
        T vector = vector(type).orElse(null);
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
            // This JDK's Vector API differs from the one that the code was compiled for, so the plain version stays.
        }
    }

    private long time(T lanes) {
        long began = System.nanoTime();
        for (int call = 0; call < CALLS; call++) drill.run(lanes, call % 8 == 0);
        return System.nanoTime() - began;
    }
}
