package org.em2c.bench.internal.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.em2c.api.Provider;
import org.em2c.bench.internal.python.PythonPlugins;
import org.em2c.bench.internal.wiring.PluginModule;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.PluginLoader;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.spec.Catalogue;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The {@code --plugin} option. */
final class PluginOption {
    @CommandLine.Spec(CommandLine.Spec.Target.MIXEE)
    CommandLine.Model.CommandSpec command;

    @Option(
            names = "--plugin",
            paramLabel = "PATH",
            description = "Add the plugins of a jar, a folder, or one .java or .py file. May be repeated.")
    List<Path> paths = new ArrayList<>();

    PluginModule module() {
        return new PluginModule(providers());
    }

    /** Returns the plugins for a command that only looks them up. */
    Catalogue catalogue() {
        return new Catalogue(new Registry(providers()));
    }

    private Map<Kind, List<Provider<?>>> providers() {
        ClassLoader java = PluginLoader.load(
                paths.stream().filter(path -> !PythonPlugins.isPython(path)).toList());
        return Main.of(command)
                .python()
                .beside(
                        Registry.providers(java),
                        paths.stream().filter(PythonPlugins::isPython).toList());
    }
}
