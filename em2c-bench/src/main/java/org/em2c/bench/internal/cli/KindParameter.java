package org.em2c.bench.internal.cli;

import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.text.Nearest;
import picocli.CommandLine;

/** The kind of plugin that {@code new} and {@code check} take first. */
final class KindParameter {
    @CommandLine.Parameters(
            index = "0",
            paramLabel = "KIND",
            description = "target, kernel, family, sampler or metric.")
    String word;

    Kind kind() {
        return Nearest.constant("kind", word, Kind.values());
    }
}
