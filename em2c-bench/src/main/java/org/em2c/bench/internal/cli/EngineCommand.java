package org.em2c.bench.internal.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.em2c.bench.internal.python.Host;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(name = "engine", hidden = true, description = "Do the commands of a Python program. Its package starts this.")
final class EngineCommand implements Callable<Integer> {
    @CommandLine.Parameters(index = "0", description = "The pipe that commands come from.")
    Path requests;

    @CommandLine.Parameters(index = "1", description = "The pipe that replies go to.")
    Path replies;

    @CommandLine.Parameters(index = "2", description = "The id of the Python process.")
    Long python;

    @Override
    public Integer call() throws IOException {
        Host.serve(
                requests,
                replies,
                python,
                (host, out, err, arguments) -> Main.run(Optional.of(host), out, err, arguments.toArray(String[]::new)));
        return 0;
    }
}
