package org.em2c.bench.internal.cli;

import com.google.inject.Injector;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.em2c.core.internal.plugin.PluginLoader;
import org.em2c.core.internal.wiring.Wiring;
import picocli.CommandLine.Option;

/** The {@code --plugin} option. */
final class PluginOption {
    @Option(
            names = "--plugin",
            paramLabel = "PATH",
            description = "Add the plugins of a jar, a folder or one .java file. May be repeated.")
    List<Path> paths = new ArrayList<>();

    Injector injector() {
        return Wiring.injector(PluginLoader.load(paths));
    }
}
