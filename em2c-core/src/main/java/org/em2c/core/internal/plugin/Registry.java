package org.em2c.core.internal.plugin;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Provider;

/** All plugins that a class loader can see, by kind and id. */
public final class Registry {
    private final Map<Kind, SortedMap<String, Plugin>> plugins = new EnumMap<>(Kind.class);

    /** Loads them. It throws {@link InvalidInputException} if one fails to load, or two have one id. */
    public Registry(ClassLoader loader) {
        this(providers(loader));
    }

    /** Takes providers by their kind. It throws {@link InvalidInputException} if two have one id. */
    public Registry(Map<Kind, List<Provider<?>>> providers) {
        for (Kind kind : Kind.values()) {
            SortedMap<String, Plugin> found = new TreeMap<>();
            plugins.put(kind, found);
            for (Provider<?> provider : providers.getOrDefault(kind, List.of())) {
                Plugin plugin = new Plugin(kind, provider);
                Plugin other = found.putIfAbsent(plugin.id(), plugin);
                if (other == null || ReservedIds.givesWay(kind, provider)) continue;
                found.put(plugin.id(), plugin);
                if (!ReservedIds.givesWay(kind, other.provider())) {
                    throw new InvalidInputException("two plugins give the " + kind + " id '" + plugin.id() + "': "
                            + describe(other) + " and " + describe(plugin) + ". Rename or remove one");
                }
            }
        }
    }

    /** Loads the providers of each kind. It throws {@link InvalidInputException} if one fails to load. */
    public static Map<Kind, List<Provider<?>>> providers(ClassLoader loader) {
        Map<Kind, List<Provider<?>>> byKind = new EnumMap<>(Kind.class);
        for (Kind kind : Kind.values()) {
            List<Provider<?>> found = new ArrayList<>();
            try {
                ServiceLoader.load(kind.provider(), loader).forEach(found::add);
            } catch (ServiceConfigurationError | LinkageError e) {
                throw new InvalidInputException("a " + kind + " plugin failed to load: " + causes(e));
            }
            byKind.put(kind, found);
        }
        return byKind;
    }

    /** Loads the plugins that a library user's class path holds. */
    public static Registry ofClassPath() {
        ClassLoader context = Thread.currentThread().getContextClassLoader();
        return new Registry(context == null ? Registry.class.getClassLoader() : context);
    }

    /** Returns the plugins of a kind, in the order of their ids. */
    public List<Plugin> all(Kind kind) {
        return List.copyOf(requireNonNull(plugins.get(kind)).values());
    }

    /** Finds a plugin by its id, in any letter case. */
    public Optional<Plugin> find(Kind kind, String id) {
        return Optional.ofNullable(
                requireNonNull(plugins.get(kind)).get(id.strip().toLowerCase(Locale.ROOT)));
    }

    /** Finds the plugin that a component is an instance of. */
    public Optional<Plugin> of(Kind kind, Object component) {
        return all(kind).stream()
                .filter(plugin -> plugin.settings() == component.getClass())
                .findFirst();
    }

    private static String describe(Plugin plugin) {
        return plugin.provider().getClass().getName() + " in " + plugin.origin();
    }

    private static String causes(Throwable failure) {
        StringJoiner text = new StringJoiner(", because of ");
        text.add(
                failure instanceof ServiceConfigurationError
                        ? String.valueOf(failure.getMessage())
                        : failure.toString());
        for (Throwable cause = failure.getCause(); cause != null; cause = cause.getCause()) text.add(cause.toString());
        return text.toString();
    }
}
