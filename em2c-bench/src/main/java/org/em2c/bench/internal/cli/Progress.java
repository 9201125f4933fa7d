package org.em2c.bench.internal.cli;

import java.io.PrintWriter;
import java.util.Optional;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.LongSupplier;
import org.em2c.bench.internal.python.Host;
import org.em2c.core.internal.text.Digits;

/** Shows how far work has come: on one line that is redrawn on a terminal, now and then in a log, or in Python. */
final class Progress implements AutoCloseable {
    private static final int BAR = 24;

    private final PrintWriter err;
    private final Optional<Host> host;
    private final String unit;
    private final long total;
    private final boolean terminal = Boolean.getBoolean("em2c.terminal");
    private final long began = System.nanoTime();
    private final Timer timer = new Timer(true);
    private volatile LongSupplier done = () -> 0;
    private boolean closed;

    /** Starts showing work of so many units. */
    interface Factory {
        Progress start(String unit, long total);
    }

    Progress(PrintWriter err, Optional<Host> host, String unit, long total) {
        this.host = host;
        this.err = err;
        this.unit = unit;
        this.total = Math.max(1, total);
        long period = terminal || host.isPresent() ? 250 : 30_000;
        timer.schedule(
                new TimerTask() {
                    @Override
                    public void run() {
                        draw();
                    }
                },
                period,
                period);
    }

    void follow(LongSupplier count) {
        done = count;
    }

    void set(int count) {
        done = () -> count;
    }

    /** Returns what clears the bar's line, to put before a note that is printed while the bar shows. */
    static String eraser() {
        return Boolean.getBoolean("em2c.terminal") ? "\r\u001b[K" : "";
    }

    private synchronized void draw() {
        if (closed) return;
        long count = done.getAsLong();
        if (host.isPresent()) {
            host.get().progress(unit, count, total);
            return;
        }
        int filled = (int) Math.min(BAR, BAR * count / total);
        String text = Digits.count(count) + " of " + Digits.count(total) + " " + unit + ", "
                + (System.nanoTime() - began) / 1_000_000_000 + " s";
        err.print(
                terminal
                        ? "\r[" + "#".repeat(filled) + "-".repeat(BAR - filled) + "] " + text + "\u001b[K"
                        : text + "\n");
        err.flush();
    }

    @Override
    public synchronized void close() {
        if (host.isPresent()) draw();
        closed = true;
        timer.cancel();
        err.print(eraser());
        err.flush();
    }
}
