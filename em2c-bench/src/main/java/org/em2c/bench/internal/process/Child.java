package org.em2c.bench.internal.process;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.ObjIntConsumer;
import org.em2c.api.SamplingException;
import org.jspecify.annotations.Nullable;

/**
 * The conversation with one process. Threads of its own read both outputs at all times and write large requests, so
 * neither side can block the other, and the caller only ever waits with a time limit.
 */
final class Child {
    static final String STOPPED = "was stopped before the run had finished";

    private static final int BUFFER_BYTES = 1 << 16;
    /** What every system's pipe takes without waiting for its reader. */
    private static final int PIPE_BYTES = 4096;

    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    /** How long the last output and the exit status may take to follow a broken pipe, or each other. */
    private static final int LAST_WORDS_TICKS = 10;
    /** How long to listen for too many lines after the first reply, which is where a banner of numbers shows. */
    private static final long SETTLE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final Program program;
    private final double timeout;
    private final ProcessTree tree;
    private final Process process;
    private final byte[] outgoing = new byte[BUFFER_BYTES];
    private final Tail stdout = new Tail("stdout");
    private final Tail stderr = new Tail("stderr");
    private final ExecutorService writer = Executors.newSingleThreadExecutor(task -> daemon("stdin", task));
    private final CountDownLatch outputs = new CountDownLatch(2);
    private boolean settled;

    // Guarded by this.
    private final ReplyParser parser = new ReplyParser();
    private boolean written;
    private boolean broken;
    private boolean dismissed;
    private boolean crashed;
    private @Nullable String problem;

    private Child(Program program, double timeout) {
        this.program = program;
        this.timeout = timeout;
        tree = program.start();
        process = tree.root();
    }

    static Child start(Program program, double timeout) {
        Child child = new Child(program, timeout);
        daemon("stdout", () -> child.pump(child.process.getInputStream(), child::hear))
                .start();
        daemon("stderr", () -> child.pump(child.process.getErrorStream(), child.stderr::add))
                .start();
        return child;
    }

    /** Has the process fill in a request. After a {@link SamplingException} it is of no more use. */
    void answer(Request request) {
        try {
            if (begin(request)) {
                if (request.mostBytes() <= PIPE_BYTES) write(request);
                else writer.execute(() -> write(request));
                awaitReply(request);
            }
            if (!settled) settle();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            fail(STOPPED);
        }
        if (hasFailed()) {
            kill();
            awaitOutputs();
            throw failure();
        }
    }

    /** Tells an idle process that there is no more to do. */
    void dismiss() {
        synchronized (this) {
            dismissed = true;
        }
        tree.note();
        writer.execute(() -> {
            try {
                process.getOutputStream().close();
            } catch (IOException e) {
                // It has gone already.
            }
        });
    }

    /** Lets the process end by itself until a time by {@link System#nanoTime}, then ends all that is left of it. */
    void awaitEnd(long deadline) {
        try {
            process.waitFor(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        tree.end();
        writer.shutdown();
        awaitOutputs();
    }

    void kill() {
        fail(STOPPED);
        tree.end();
        writer.shutdown();
    }

    /** Returns whether the process ended, with a status other than 0, while it owed a reply. */
    synchronized boolean hasCrashed() {
        return crashed;
    }

    synchronized void requireNoSurplus() {
        if (parser.hasSurplus()) throw failure();
    }

    private synchronized boolean begin(Request request) {
        if (problem != null) return false;
        written = false;
        parser.expect(request);
        return true;
    }

    private void write(Request request) {
        boolean whole = true;
        try {
            request.write(process.getOutputStream(), outgoing);
        } catch (IOException e) {
            whole = false;
        }
        synchronized (this) {
            written = whole;
            broken |= !whole;
            if (parser.isComplete()) notifyAll();
        }
    }

    /** Counts ticks and not the clock, so time spent suspended, as by Ctrl-Z, is not held against the process. */
    private synchronized void awaitReply(Request request) throws InterruptedException {
        long silentTicks = 0;
        int deadTicks = 0;
        int lines = 0;
        while (problem == null && !(written && parser.isComplete())) {
            if (lines < parser.lines()) silentTicks = 0;
            lines = parser.lines();
            boolean gone = !process.isAlive();
            if (gone && (outputs.getCount() == 0 || deadTicks > LAST_WORDS_TICKS)) {
                crashed = process.exitValue() != 0;
                fail("exited with status " + process.exitValue() + progress(request)
                        + (process.exitValue() == 0 ? ". It must answer requests until its stdin closes" : ""));
            } else if (deadTicks > LAST_WORDS_TICKS) {
                fail("closed its stdin or its stdout" + progress(request));
            } else if (!gone && !broken && silentTicks * (TICK_NANOS / 1e9) >= timeout) {
                fail(
                        "gave no answer for "
                                + BigDecimal.valueOf(timeout)
                                        .stripTrailingZeros()
                                        .toPlainString() + " s" + progress(request)
                                + ". It must read the whole request, print a whole line for each point, and flush its stdout. If it is only slow, raise `timeout`");
            } else {
                TimeUnit.NANOSECONDS.timedWait(this, TICK_NANOS);
                silentTicks++;
                if (gone || broken) deadTicks++;
            }
        }
    }

    private void settle() throws InterruptedException {
        settled = true;
        tree.note();
        if (!hasFailed()) TimeUnit.NANOSECONDS.sleep(SETTLE_NANOS);
    }

    private String progress(Request request) {
        return " after " + parser.lines() + " of the " + request.size() + " lines of its reply to `" + request.header()
                + "`";
    }

    private void pump(InputStream from, ObjIntConsumer<byte[]> to) {
        byte[] buffer = new byte[BUFFER_BYTES];
        try (from) {
            for (int count = from.read(buffer); count >= 0; count = from.read(buffer)) to.accept(buffer, count);
        } catch (IOException e) {
            // A pipe that cannot be read has ended.
        } finally {
            outputs.countDown();
            if (from == process.getInputStream()) noteEndOfStdout();
        }
    }

    private synchronized void noteEndOfStdout() {
        broken = true;
    }

    private synchronized void hear(byte[] bytes, int count) {
        if (problem != null) return;
        stdout.add(bytes, count);
        try {
            parser.read(bytes, count);
            if (written && parser.isComplete() && !dismissed) notifyAll();
        } catch (ReplyParser.BadReplyException e) {
            fail(requireNonNull(e.getMessage()));
        }
    }

    private synchronized void fail(String what) {
        if (problem == null) problem = what;
        notifyAll();
    }

    private synchronized boolean hasFailed() {
        return problem != null;
    }

    private synchronized SamplingException failure() {
        String last = stdout.lines() + stderr.lines();
        return new SamplingException(program + " " + problem
                + (STOPPED.equals(problem)
                        ? ""
                        : last.isEmpty() ? ". It printed nothing" : ". Its last output:" + last));
    }

    private void awaitOutputs() {
        try {
            var unused = outputs.await(LAST_WORDS_TICKS * TICK_NANOS, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private static Thread daemon(String stream, Runnable task) {
        Thread thread = new Thread(task, "em2c process " + stream);
        thread.setDaemon(true);
        return thread;
    }
}
