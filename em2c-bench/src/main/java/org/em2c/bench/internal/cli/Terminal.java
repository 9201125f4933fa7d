package org.em2c.bench.internal.cli;

import static java.util.stream.Collectors.joining;

import java.util.Optional;
import java.util.stream.Stream;
import org.em2c.bench.internal.python.Host;
import org.em2c.core.internal.text.Shell;
import org.em2c.core.result.Result;
import picocli.CommandLine;

/** What a command says to its user. */
record Terminal(CommandLine.Model.CommandSpec command) {
    void print(String text) {
        command.commandLine().getOut().print(text);
        command.commandLine().getOut().flush();
    }

    void note(String line) {
        command.commandLine().getErr().println(line);
    }

    /** Hands a run's arrays to the Python program that asked for it, if one did. */
    void deliver(Result result) {
        Main.of(command).host().ifPresent(host -> host.deliver(result));
    }

    /** Returns the command as it could be typed again. */
    String commandLine() {
        Optional<Host> host = Main.of(command).host();
        if (host.isPresent()) return host.get().shown();
        return Stream.concat(Stream.of("em2c"), command.root().commandLine().getParseResult().originalArgs().stream())
                .map(Shell::quote)
                .collect(joining(" "));
    }
}
