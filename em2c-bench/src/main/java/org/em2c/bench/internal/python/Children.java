package org.em2c.bench.internal.python;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.em2c.api.InvalidInputException;
import org.em2c.api.SamplingException;

/** Python processes that have loaded some plugin files: as many as there are calls at once. */
final class Children implements Interpreter, AutoCloseable {
    /** The line that {@code em2c._worker} prints before its first message. Start-up scripts may print others. */
    private static final String GREETING = "\nem2c worker 1\n";

    /** How long a process may take to end by itself. */
    private static final long EXIT_MILLIS = 1000;

    private final List<Path> files;
    private final Path folder;
    private final Deque<Link> idle = new ConcurrentLinkedDeque<>();
    private final Deque<Process> started = new ConcurrentLinkedDeque<>();
    private final Message manifest;

    /** Starts the first process in a folder. It throws {@link InvalidInputException} if a file does not load. */
    Children(List<Path> files, Path folder) {
        this.files = files;
        this.folder = folder;
        try {
            Link first = start();
            manifest = load(first);
            idle.push(first);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Returns the plugins that the files declare. */
    Message manifest() {
        return manifest;
    }

    @Override
    public Message call(Message request) {
        return borrowing(link -> link.call(request));
    }

    @Override
    public Message call(Message request, UnaryOperator<Message> callbacks) {
        return borrowing(link -> link.call(request, callbacks));
    }

    private Message borrowing(Function<Link, Message> call) {
        Link link = idle.poll();
        if (link == null) {
            link = start();
            if (!load(link).equals(manifest))
                throw new SamplingException("a Python plugin has been edited since the command began. Run it again");
        }
        try {
            return call.apply(link);
        } finally {
            if (!link.isBroken()) idle.push(link);
        }
    }

    private Message load(Link link) {
        return link.call(Message.call("load")
                .with(
                        "files",
                        files.stream()
                                .map(file -> file.toAbsolutePath().toString())
                                .toList()));
    }

    private Link start() {
        String python = PythonPlugins.configured().orElse("python3");
        ProcessBuilder builder = new ProcessBuilder(
                        python,
                        "-m",
                        "em2c._worker",
                        Long.toString(ProcessHandle.current().pid()))
                .directory(folder.toAbsolutePath().toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        // The cores are the engine's to share out, and a sum's bits may depend on the threads of BLAS.
        builder.environment().putIfAbsent("OMP_NUM_THREADS", "1");

        checkoutPackage()
                .ifPresent(source -> builder.environment()
                        .merge("PYTHONPATH", source.toString(), (given, own) -> own + File.pathSeparator + given));
        String advice =
                ". Set " + PythonPlugins.VARIABLE + " to a Python of version 3.10 or later that has em2c's package";
        try {
            Process process = builder.start();
            started.add(process);
            if (!greets(process.getInputStream()))
                throw new InvalidInputException(python + " cannot run plugins" + advice);
            return new Link(process.getInputStream(), process.getOutputStream(), () -> obituary(process));
        } catch (IOException e) {
            throw new InvalidInputException("cannot start " + python + advice);
        }
    }

    /**
     * Returns the Python package's sources if this engine runs from a checkout, since they are the ones that fit it.
     */
    private static Optional<Path> checkoutPackage() {
        return Optional.ofNullable(System.getProperty("em2c.launcher"))
                .map(launcher -> Path.of(launcher).resolveSibling("em2c-python/src"))
                .filter(Files::isDirectory);
    }

    private static boolean greets(InputStream output) throws IOException {
        byte[] greeting = GREETING.getBytes(US_ASCII);
        for (int matched = 0; matched < greeting.length; ) {
            int next = output.read();
            if (next < 0) return false;
            matched = next == greeting[matched] ? matched + 1 : next == greeting[0] ? 1 : 0;
        }
        return true;
    }

    private static String obituary(Process process) {
        return "the plugin's Python process ended" + (hasEnded(process) ? " with status " + process.exitValue() : "");
    }

    private static boolean hasEnded(Process process) {
        try {
            return process.waitFor(EXIT_MILLIS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    @Override
    public void close() {
        for (Process process : started) {
            try {
                process.getOutputStream().close();
            } catch (IOException e) {
                // It has gone already.
            }
        }
        for (Process process : started) {
            if (!hasEnded(process)) process.destroyForcibly();
        }
    }
}
