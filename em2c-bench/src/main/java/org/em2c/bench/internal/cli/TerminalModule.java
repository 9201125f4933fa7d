package org.em2c.bench.internal.cli;

import com.google.inject.AbstractModule;
import com.google.inject.Provides;
import picocli.CommandLine;

/** Binds what a command says to its user, and how it shows progress. */
final class TerminalModule extends AbstractModule {
    private final CommandLine.Model.CommandSpec command;

    TerminalModule(CommandLine.Model.CommandSpec command) {
        this.command = command;
    }

    @Provides
    Terminal terminal() {
        return new Terminal(command);
    }

    @Provides
    Progress.Factory progress() {
        return (unit, total) ->
                new Progress(command.commandLine().getErr(), Main.of(command).host(), unit, total);
    }
}
