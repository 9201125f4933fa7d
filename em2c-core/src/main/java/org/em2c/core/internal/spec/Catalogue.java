package org.em2c.core.internal.spec;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.Plugin;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.text.Nearest;
import org.jspecify.annotations.Nullable;

/** The ids that a spec may use: every plugin, and every plugin that stands for an owner with an inline setting. */
public final class Catalogue {
    private final Registry registry;

    public Catalogue(Registry registry) {
        this.registry = registry;
    }

    /** An id. With an {@code inner} plugin, it stands for {@code plugin} with that one in its inline setting. */
    public record Entry(Plugin plugin, @Nullable Plugin inner) {
        public String id() {
            return inner == null ? plugin.id() : inner.id();
        }

        public String summary() {
            return inner == null
                    ? plugin.provider().summary()
                    : "The " + plugin.id() + " " + plugin.kind() + " with the " + inner.kind() + " " + inner.id() + ".";
        }

        /** Returns the settings that may stand beside the id. */
        public List<Field> fields() {
            List<Field> own = Field.of(plugin);
            return inner == null
                    ? own
                    : Stream.concat(own.stream().filter(field -> !field.isInline()), Field.of(inner).stream())
                            .toList();
        }
    }

    public Registry registry() {
        return registry;
    }

    /** Returns the entries of a kind, in the order of their ids. */
    public List<Entry> all(Kind kind) {
        Map<String, Entry> entries = new TreeMap<>();
        for (Plugin plugin : registry.all(kind)) entries.put(plugin.id(), new Entry(plugin, null));
        for (Plugin plugin : registry.all(kind)) {
            for (Field field : Field.of(plugin)) {
                Optional<Kind> inner = Kind.ofContract(field.component().getType());
                if (inner.isPresent() && field.isInline()) {
                    for (Plugin other : registry.all(inner.get()))
                        entries.putIfAbsent(other.id(), new Entry(plugin, other));
                }
            }
        }
        return List.copyOf(entries.values());
    }

    public Optional<Entry> find(Kind kind, String id) {
        return registry.find(kind, id)
                .map(plugin -> new Entry(plugin, null))
                .or(() -> all(kind).stream()
                        .filter(entry -> entry.id().equalsIgnoreCase(id.strip()))
                        .findFirst());
    }

    /** Returns whether a problem is an id that no plugin has, wherever it was met. */
    public static boolean isUnknownId(InvalidInputException problem) {
        return Arrays.stream(Kind.values())
                .anyMatch(kind -> String.valueOf(problem.getMessage()).contains("unknown " + kind + " '"));
    }

    /** Returns an entry, or throws an {@link InvalidInputException} that names the nearest id. */
    public Entry get(Kind kind, String id) {
        return find(kind, id)
                .orElseThrow(() -> new InvalidInputException(Nearest.unknown(
                        kind.toString(), id, all(kind).stream().map(Entry::id).toList())));
    }
}
