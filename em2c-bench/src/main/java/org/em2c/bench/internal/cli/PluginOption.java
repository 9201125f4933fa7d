package org.em2c.bench.internal.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.em2c.bench.internal.wiring.PluginModule;
import org.em2c.core.internal.plugin.PluginLoader;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.spec.Catalogue;
import picocli.CommandLine.Option;

/** The {@code --plugin} option. */
final class PluginOption {
    @Option(
            names = "--plugin",
            paramLabel = "PATH",
            description = "Add the plugins of a jar, a folder or one .java file. May be repeated.")
    List<Path> paths = new ArrayList<>();

    PluginModule module() {
        return new PluginModule(PluginLoader.load(paths));
    }

    /** Returns the plugins for a command that only looks them up. */
    Catalogue catalogue() {
        return new Catalogue(new Registry(PluginLoader.load(paths)));
    }
}
