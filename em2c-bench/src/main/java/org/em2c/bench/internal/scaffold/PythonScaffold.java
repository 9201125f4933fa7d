package org.em2c.bench.internal.scaffold;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.text.Nearest;

/** The file of a new Python plugin of some kind, whose module has some name. */
public record PythonScaffold(Kind kind, String name) {
    public PythonScaffold {
        if (kind == Kind.FAMILY || kind == Kind.METRIC)
            throw new InvalidInputException(
                    "--python", "a " + kind + " must be written in Java. Python has kernels, samplers and targets");
        if (name.length() > Scaffold.LONGEST_NAME || !name.matches("[A-Za-z][A-Za-z0-9]*([_-][A-Za-z0-9]+)*")) {
            throw new InvalidInputException(
                    "'" + Nearest.brief(name) + "' cannot name a plugin. Give up to " + Scaffold.LONGEST_NAME
                            + " ASCII letters and digits in words joined by underscores, such as my_walk");
        }
        if (List.of("em2c", "numpy").contains(name.toLowerCase(Locale.ROOT)))
            throw new InvalidInputException(
                    "the plugin imports " + name + ", which its file would hide. Choose another name");
    }

    /** Returns the words of the name, joined by hyphens. */
    public String id() {
        return Scaffold.hyphenated(name.replace('_', '-'));
    }

    /** Writes the file into a folder, and returns it. */
    public Path write(Path folder) {
        Path file = folder.resolve(id().replace('-', '_') + ".py");
        Scaffold.create(
                file, Map.of(file, Scaffold.template(kind + "-python.txt").replace("@id@", id())));
        return file;
    }
}
