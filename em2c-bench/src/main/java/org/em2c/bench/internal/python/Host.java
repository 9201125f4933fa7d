package org.em2c.bench.internal.python;

import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.em2c.api.Points;
import org.em2c.api.SamplingException;
import org.em2c.core.result.Result;

/** The Python program that has started this engine, during one of its commands. */
public final class Host {
    /** How often the engine looks whether Python is still there. */
    private static final long WATCH_MILLIS = 200;

    private final Link link;
    private final Request request;
    private final List<Points> arrays = new ArrayList<>();
    private int chains;

    /**
     * A command of the command line, with the plugins that the program has defined.
     *
     * @param shown what reports give as the command
     * @param folder the program's working folder, which may have changed since the engine started
     */
    record Request(List<String> arguments, String shown, String folder, List<Declaration> plugins) {}

    /** Runs a command, and returns its exit status. */
    public interface Commands {
        int run(Host host, PrintWriter out, PrintWriter err, List<String> arguments);
    }

    private Host(Link link, Request request) {
        this.link = link;
        this.request = request;
    }

    /** Does the commands that arrive on one pipe and answers on another, until Python closes them or ends. */
    public static void serve(Path requests, Path replies, long python, Commands commands) throws IOException {
        exitWith(python);
        try (var in = new FileInputStream(requests.toFile());
                var out = new FileOutputStream(replies.toFile())) {
            Link link = new Link(in, out, () -> "Python has gone");
            Message reply = Message.reply();
            while (true) {
                Request request;
                try {
                    request = link.exchange(reply).as(Request.class);
                } catch (SamplingException closed) {
                    return;
                }
                reply = new Host(link, request).answer(commands);
            }
        }
    }

    /** A closed pipe goes unnoticed during a long computation, or if a fork of Python holds it open. */
    private static void exitWith(long python) {
        Thread watch = new Thread(() -> {
            try {
                while (ProcessHandle.current()
                        .parent()
                        .filter(parent -> parent.pid() == python)
                        .isPresent()) Thread.sleep(WATCH_MILLIS);
            } catch (InterruptedException e) {
                return;
            }
            System.exit(1);
        });
        watch.setDaemon(true);
        watch.start();
    }

    private Message answer(Commands commands) {
        StringWriter output = new StringWriter();
        int status =
                commands.run(this, new PrintWriter(output), new PrintWriter(new Notes(), true), request.arguments());
        return Message.reply(arrays.toArray(Points[]::new))
                .with("status", status)
                .with("output", output.toString())
                .with("chains", chains);
    }

    /** Returns what reports give as the command. */
    public String shown() {
        return request.shown();
    }

    /** Returns the folder that the program's relative paths lie in. */
    public Path folder() {
        return Path.of(request.folder());
    }

    /** Moves the program's progress bar. */
    public void progress(String unit, long done, long total) {
        if (link.isBroken()) return;
        try {
            link.call(Message.call("progress")
                    .with("unit", unit)
                    .with("done", done)
                    .with("total", total));
        } catch (SamplingException e) {
            // The command fails by itself if Python has gone, and a bar that cannot be drawn is no reason to.
        }
    }

    /** Has the reply carry a run's draws, weighted points and weights, and then any derived quantities of both. */
    public void deliver(Result result) {
        arrays.addAll(List.of(result.draws(), result.weightedPoints(), Points.wrap(1, result.smoothedWeights())));
        result.derivedDraws().ifPresent(arrays::add);
        result.derivedWeighted().ifPresent(arrays::add);
        chains = result.sample().chains();
    }

    Interpreter interpreter() {
        return link;
    }

    List<Declaration> plugins() {
        return request.plugins();
    }

    /** Sends on what the command says to its standard error. */
    private final class Notes extends Writer {
        private final StringBuilder pending = new StringBuilder();

        @Override
        public synchronized void write(char[] text, int from, int count) {
            pending.append(text, from, count);
        }

        @Override
        public synchronized void flush() {
            if (!pending.isEmpty() && !link.isBroken())
                link.call(Message.call("note").with("text", pending.toString()));
            pending.setLength(0);
        }

        @Override
        public void close() {}
    }
}
