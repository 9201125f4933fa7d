package org.em2c.bench.internal.cli;

import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.study.Suite;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.text.Nearest;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "list", description = "List the targets, kernels, families, samplers, metrics and suites.")
final class ListCommand implements Callable<Integer> {
    private static final String SUITE = "suite";

    /** What can be listed: each kind of plugin, and suites. */
    static final class Kinds implements Iterable<String> {
        static final List<String> ALL = Stream.concat(Stream.of(Kind.values()).map(Kind::toString), Stream.of(SUITE))
                .toList();

        @Override
        public Iterator<String> iterator() {
            return ALL.iterator();
        }
    }

    @CommandLine.Spec
    CommandLine.Model.CommandSpec command;

    @CommandLine.Parameters(
            arity = "0..1",
            paramLabel = "KIND",
            completionCandidates = Kinds.class,
            description = "Only this kind: ${COMPLETION-CANDIDATES}.")
    @Nullable
    String only;

    @Mixin
    PluginOption plugins;

    @Override
    public Integer call() {

        Catalogue catalogue = plugins.catalogue();
        StringJoiner text = new StringJoiner("\n");
        String wanted = only == null ? "" : only.toLowerCase(Locale.ROOT);
        if (only != null && !Kinds.ALL.contains(wanted))
            throw new InvalidInputException(Nearest.unknown("kind", only, Kinds.ALL));
        for (Kind kind : Kind.values()) {
            if (only == null || wanted.equals(kind.toString()))
                text.add(table(
                        kind.toString(),
                        catalogue.all(kind).stream().map(entry -> List.of("  " + entry.id(), entry.summary()))));
        }
        if (only == null || wanted.equals(SUITE))
            text.add(table(SUITE, Stream.of(Suite.values()).flatMap(this::rows)));
        new Terminal(command).print(text.toString());
        return 0;
    }

    /** Names a suite's targets too where suites alone are listed. */
    private Stream<List<String>> rows(Suite suite) {
        Stream<List<String>> targets =
                only == null ? Stream.empty() : suite.labels().stream().map(label -> List.of("", "  " + label));
        return Stream.concat(Stream.of(List.of("  " + suite, suite.summary())), targets);
    }

    private static String table(String heading, Stream<List<String>> rows) {
        return new TextTable("", List.of(heading, ""), List.of(false, false), rows.toList(), List.of()).terminal();
    }
}
