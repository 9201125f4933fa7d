package org.em2c.bench.internal.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.scaffold.Scaffold;
import org.em2c.core.internal.plugin.PluginLoader;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.text.Shell;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "new", description = "Write a small working plugin to start from. Nothing is overwritten.")
final class NewCommand implements Callable<Integer> {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec command;

    @Mixin
    KindParameter kind;

    @CommandLine.Parameters(index = "1", paramLabel = "NAME", description = "Its class. MyWalk gets the id my-walk.")
    String name;

    @Option(names = "--maven", description = "Write a Maven project, with a services file and a conformance test.")
    boolean maven;

    @Option(names = "--out", paramLabel = "DIR", description = "Where to write; by default the current folder.")
    Path out = Path.of("");

    @Override
    public Integer call() {
        Scaffold scaffold = new Scaffold(kind.kind(), name.replaceFirst("\\.java$", ""));
        String plugin = scaffold.kind() + " " + scaffold.id();
        if (new Catalogue(new Registry(PluginLoader.load(List.of())))
                .find(scaffold.kind(), scaffold.id())
                .isPresent()) {
            throw new InvalidInputException(
                    "the " + plugin + " is built in. Choose another name, such as My" + scaffold.name());
        }
        String path = Shell.quote((maven ? scaffold.writeProject(out) : scaffold.writeSource(out)).toString());
        new Terminal(command)
                .print("Wrote " + path + ", the " + plugin + ". Next:\n"
                        + (maven
                                ? "  mvn -f " + path + " package    (after one `mvn install` in em2c's checkout)\n"
                                : "")
                        + "  em2c check " + plugin + " --plugin " + path + "\n"
                        + "  em2c compare STUDY --plugin " + path + "    (with a study that names " + scaffold.id()
                        + ")\n");
        return 0;
    }
}
