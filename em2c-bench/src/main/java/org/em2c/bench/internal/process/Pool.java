package org.em2c.bench.internal.process;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.SamplingException;
import org.em2c.core.internal.text.Digits;
import org.jspecify.annotations.Nullable;

/** The processes of one target. One starts whenever an evaluation finds none idle, and none outlives the JVM. */
final class Pool {
    private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final long HALT_MILLIS = 10_000;

    private final Program program;
    private final double timeout;
    private final List<Child> children = new ArrayList<>();
    private final Deque<Child> idle = new ArrayDeque<>();
    private @Nullable Thread hook;
    private boolean closed;
    private boolean failed;
    private volatile boolean answered;
    private volatile boolean exiting;

    Pool(Program program, double timeout) {
        this.program = program;
        this.timeout = timeout;
    }

    void evaluate(Request request) {
        try {
            if (request.size() > 0) exchange(request);
        } catch (SamplingException e) {
            // The signal that ends the JVM has ended the process. That must not be stored as the run's own failure.
            if (exiting) awaitHalt();
            throw e;
        }
    }

    private void exchange(Request request) {
        Child child = take();
        try {
            ask(child, request);
        } catch (SamplingException e) {
            Optional<double[]> point = child.hasCrashed() ? culprit(request) : Optional.empty();
            throw point.isEmpty()
                    ? e
                    : new SamplingException("at the point " + Digits.point(point.get()) + ", " + e.getMessage(), e);
        }
    }

    /** Finds a point that makes the program crash on its own, by asking fresh copies about halves of a request. */
    private Optional<double[]> culprit(Request request) {
        Points all = request.points();
        // A program that answers nowhere, as one with a syntax error, has no point to blame.
        if (!answered
                && IntStream.of(0, all.size() / 2, all.size() - 1)
                        .distinct()
                        .allMatch(i -> fails(request.at(all.slice(i, 1))))) return Optional.empty();
        Points suspects = all;
        while (suspects.size() > 1) {
            int half = suspects.size() / 2;
            Points first = suspects.slice(0, half);
            suspects = fails(request.at(first)) ? first : suspects.slice(half, suspects.size() - half);
        }
        return fails(request.at(suspects))
                        && !exiting
                        && !Thread.currentThread().isInterrupted()
                ? Optional.of(suspects.point(0))
                : Optional.empty();
    }

    private boolean fails(Request request) {
        try {
            ask(take(), request);
            return false;
        } catch (SamplingException e) {
            return true;
        }
    }

    private void ask(Child child, Request request) {
        boolean sound = false;
        try {
            child.answer(request);
            sound = true;
            answered = true;
        } finally {
            if (!sound) child.kill();
            giveBack(child, sound);
        }
    }

    /**
     * Closes each process's stdin, gives it two seconds to finish, and ends what is left.
     *
     * @throws SamplingException if numbers were left over and nothing has failed before: replies were then out of step
     */
    void close() {
        List<Child> all;
        boolean quiet;
        synchronized (this) {
            if (closed) return;
            closed = true;
            quiet = failed;
            all = List.copyOf(children);
            all.forEach(idle.size() == all.size() ? Child::dismiss : Child::kill);
        }
        long deadline = System.nanoTime() + GRACE_NANOS;
        all.forEach(child -> child.awaitEnd(deadline));
        removeHook();
        if (!quiet) all.forEach(Child::requireNoSurplus);
    }

    private synchronized Child take() {
        if (closed) throw stopped();
        if (!idle.isEmpty()) return idle.pop();
        if (hook == null) {
            hook = new Thread(this::killAll, "em2c process cleanup");
            try {
                Runtime.getRuntime().addShutdownHook(hook);
            } catch (IllegalStateException shuttingDown) {
                exiting = true;
                closed = true;
                throw stopped();
            }
        }
        Child child = Child.start(program, timeout);
        children.add(child);
        return child;
    }

    private synchronized void giveBack(Child child, boolean sound) {
        if (sound) idle.push(child);
        else children.remove(child);
        failed |= !sound;
    }

    private void killAll() {
        exiting = true;
        List<Child> all;
        synchronized (this) {
            closed = true;
            all = List.copyOf(children);
        }
        all.parallelStream().forEach(Child::kill);
    }

    private synchronized void removeHook() {
        try {
            if (hook != null) Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            // The hook is running, and finds nothing left to end.
        }
    }

    private static void awaitHalt() {
        try {
            Thread.sleep(HALT_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private SamplingException stopped() {
        return new SamplingException(program + " " + Child.STOPPED);
    }
}
