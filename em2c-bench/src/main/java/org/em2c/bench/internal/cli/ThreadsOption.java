package org.em2c.bench.internal.cli;

import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.runtime.Workers;
import picocli.CommandLine.Option;

/** The {@code --threads} option. */
final class ThreadsOption {
    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "Threads to use; by default one for each core. It changes no result.")
    Integer threads = Runtime.getRuntime().availableProcessors();

    int count() {
        if (threads < 1 || threads > Workers.MOST_THREADS)
            throw new InvalidInputException(
                    "--threads", "must be at least 1 and at most " + Workers.MOST_THREADS + ", not " + threads);
        return threads;
    }
}
