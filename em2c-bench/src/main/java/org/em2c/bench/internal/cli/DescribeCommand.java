package org.em2c.bench.internal.cli;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.text.Nearest;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "describe", description = "Show the settings of a plugin, or the keys of a spec, a start or a study.")
final class DescribeCommand implements Callable<Integer> {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec command;

    @CommandLine.Parameters(
            arity = "0..2",
            paramLabel = "[KIND] ID",
            hideParamSyntax = true,
            description = "An id, or spec, start or study. Everything if not given.")
    List<String> words = new ArrayList<>();

    @Option(names = "--markdown", description = "Print Markdown tables.")
    boolean markdown;

    @Mixin
    PluginOption plugins;

    @Override
    public Integer call() {
        List<SettingsReference.Section> all = SettingsReference.of(plugins.catalogue());
        String id = words.isEmpty() ? "" : words.get(words.size() - 1);
        List<SettingsReference.Section> ofKind = all.stream()
                .filter(section -> words.size() < 2 || section.kind().equalsIgnoreCase(words.get(0)))
                .toList();
        if (ofKind.isEmpty())
            throw new InvalidInputException(Nearest.unknown(
                    "kind",
                    words.get(0),
                    Arrays.stream(Kind.values()).map(Kind::toString).toList()));
        List<SettingsReference.Section> found = ofKind.stream()
                .filter(section -> words.isEmpty() || section.id().equalsIgnoreCase(id))
                .toList();
        if (found.isEmpty())
            throw new InvalidInputException(Nearest.unknown(
                    "id",
                    id,
                    ofKind.stream()
                            .map(SettingsReference.Section::id)
                            .distinct()
                            .toList()));
        String title = markdown && words.isEmpty() ? SettingsReference.TITLE : "";
        new Terminal(command)
                .print(title
                        + found.stream()
                                .filter(section -> !words.isEmpty() || !section.alias())
                                .map(section -> markdown ? section.markdown() : section.terminal())
                                .collect(joining("\n")));
        return 0;
    }
}
