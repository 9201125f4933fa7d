package org.em2c.bench.internal.cli;

import static java.util.stream.Collectors.joining;

import java.util.stream.Stream;
import org.em2c.core.internal.text.Shell;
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

    /** Returns the command as it could be typed again. */
    String commandLine() {
        return Stream.concat(Stream.of("em2c"), command.root().commandLine().getParseResult().originalArgs().stream())
                .map(Shell::quote)
                .collect(joining(" "));
    }
}
