package org.em2c.bench.internal.python;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Provider;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.ReservedIds;

/** The Python plugins of one command: those of its host, and those of {@code .py} files, whose processes it owns. */
public final class PythonPlugins implements AutoCloseable {
    /** Names the Python that runs plugin files. Where it is set, the samplers of the {@code peers} extra are there. */
    public static final String VARIABLE = "EM2C_PYTHON";

    private final Optional<Host> host;
    private final List<Children> started = new ArrayList<>();

    public PythonPlugins(Optional<Host> host) {
        this.host = host;
    }

    public static boolean isPython(Path plugin) {
        return plugin.toString().toLowerCase(Locale.ROOT).endsWith(".py");
    }

    static Optional<String> configured() {
        return Optional.ofNullable(System.getenv(VARIABLE)).filter(python -> !python.isEmpty());
    }

    /** Returns the providers of Java with those of Python. It throws {@link InvalidInputException} if ids clash. */
    public Map<Kind, List<Provider<?>>> beside(Map<Kind, List<Provider<?>>> java, List<Path> files) {
        Map<Declaration, Interpreter> declared = new LinkedHashMap<>();
        if (!files.isEmpty() || (host.isEmpty() && configured().isPresent())) {
            Children children = new Children(files, host.map(Host::folder).orElse(Path.of("")));
            started.add(children);
            children.manifest()
                    .as(Declaration.Manifest.class)
                    .plugins()
                    .forEach(plugin -> declared.put(plugin, children));
        }
        host.ifPresent(
                program -> program.plugins().forEach(plugin -> declared.putIfAbsent(plugin, program.interpreter())));

        Map<Kind, List<Provider<?>>> all = new EnumMap<>(Kind.class);
        java.forEach((kind, providers) -> all.put(kind, new ArrayList<>(providers)));
        for (Declaration plugin : declared.keySet().stream()
                .sorted(Comparator.comparing(Declaration::yields))
                .toList()) {
            Kind kind = Kind.valueOf(plugin.kind().toUpperCase(Locale.ROOT));
            // Every kernel is a sampler too, which a sampler of its id would hide.
            boolean hidden = plugin.yields() && kind == Kind.SAMPLER && has(all, Kind.KERNEL, plugin.id());
            boolean free = all.getOrDefault(kind, List.of()).stream()
                    .filter(other -> other.id().equals(plugin.id()))
                    .allMatch(other -> !plugin.yields() && ReservedIds.givesWay(kind, other));
            if (free && !hidden) {
                all.computeIfAbsent(kind, any -> new ArrayList<>())
                        .add(new PythonScript(plugin, Objects.requireNonNull(declared.get(plugin))).provider());
            } else if (!plugin.yields()) {
                throw new InvalidInputException("two plugins give the " + kind + " id '" + plugin.id()
                        + "'. Rename the one in " + plugin.origin());
            }
        }
        return all;
    }

    private static boolean has(Map<Kind, List<Provider<?>>> providers, Kind kind, String id) {
        return providers.getOrDefault(kind, List.of()).stream()
                .anyMatch(provider -> provider.id().equals(id));
    }

    @Override
    public void close() {
        started.forEach(Children::close);
    }
}
