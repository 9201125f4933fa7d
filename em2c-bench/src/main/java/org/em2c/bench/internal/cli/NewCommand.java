package org.em2c.bench.internal.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.scaffold.PythonScaffold;
import org.em2c.bench.internal.scaffold.Scaffold;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.ReservedIds;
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

    @CommandLine.Parameters(
            index = "1",
            paramLabel = "NAME",
            description = "Its class, or its Python module. MyWalk and my_walk get the id my-walk.")
    String name;

    @Option(names = "--maven", description = "Write a Maven project, with a services file and a conformance test.")
    boolean maven;

    @Option(names = "--python", description = "Write a Python file.")
    boolean python;

    @Option(names = "--out", paramLabel = "DIR", description = "Where to write; by default the current folder.")
    Path out = Path.of("");

    @Override
    public Integer call() {
        Kind chosen = kind.kind();
        if (python) {
            if (maven) throw new InvalidInputException("--maven", "does not go with --python");
            PythonScaffold scaffold = new PythonScaffold(chosen, name.replaceFirst("\\.py$", ""));
            requireFree(chosen, scaffold.id(), "my_" + scaffold.name());
            announce(chosen, scaffold.id(), scaffold.write(out));
        } else {
            Scaffold scaffold = new Scaffold(chosen, name.replaceFirst("\\.java$", ""));
            requireFree(chosen, scaffold.id(), "My" + scaffold.name());
            announce(chosen, scaffold.id(), maven ? scaffold.writeProject(out) : scaffold.writeSource(out));
        }
        return 0;
    }

    private static void requireFree(Kind kind, String id, String otherName) {
        if (ReservedIds.contains(kind, id))
            throw new InvalidInputException(
                    "the " + kind + " " + id + " is built in. Choose another name, such as " + otherName);
    }

    private void announce(Kind kind, String id, Path written) {
        String plugin = kind + " " + id;
        String path = Shell.quote(written.toString());
        new Terminal(command)
                .print("Wrote " + path + ", the " + plugin + ". Next:\n"
                        + (maven
                                ? "  mvn -f " + path + " package    (after one `mvn install` in em2c's checkout)\n"
                                : "")
                        + "  em2c check " + plugin + " --plugin " + path + "\n"
                        + "  em2c compare STUDY --plugin " + path + "    (with a study that names " + id + ")\n");
    }
}
