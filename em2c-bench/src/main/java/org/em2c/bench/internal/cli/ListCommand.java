package org.em2c.bench.internal.cli;

import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.PluginLoader;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.spec.Catalogue;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "list", description = "List the targets, kernels, families, samplers and metrics.")
final class ListCommand implements Callable<Integer> {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec command;

    @CommandLine.Parameters(
            arity = "0..1",
            paramLabel = "KIND",
            description = "Only this kind: ${COMPLETION-CANDIDATES}.")
    @Nullable
    Kind only;

    @Mixin
    PluginOption plugins;

    @Override
    public Integer call() {
        // No injector: it would take longer to start than all the rest.
        Catalogue catalogue = new Catalogue(new Registry(PluginLoader.load(plugins.paths)));
        StringJoiner text = new StringJoiner("\n");
        for (Kind kind : only == null ? List.of(Kind.values()) : List.of(only)) {
            List<List<String>> rows = catalogue.all(kind).stream()
                    .map(entry -> List.of("  " + entry.id(), entry.summary()))
                    .toList();
            text.add(
                    new TextTable("", List.of(kind.toString(), ""), List.of(false, false), rows, List.of()).terminal());
        }
        new Terminal(command).print(text.toString());
        return 0;
    }
}
