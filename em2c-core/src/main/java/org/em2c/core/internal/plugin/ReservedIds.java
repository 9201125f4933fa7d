package org.em2c.core.internal.plugin;

import java.util.Set;
import java.util.stream.Collectors;
import org.em2c.api.Provider;
import org.em2c.core.internal.text.TextFile;

/**
 * The ids that no plugin may take: those of release 1.0.0. A built-in that came later gives way to a plugin of its id,
 * since that plugin may be the older one.
 */
public final class ReservedIds {
    private static final Set<String> IDS =
            TextFile.resource(ReservedIds.class, "reserved-ids.txt").lines().collect(Collectors.toUnmodifiableSet());

    private ReservedIds() {}

    public static boolean contains(Kind kind, String id) {
        return IDS.contains(kind + " " + id);
    }

    /** Returns whether a provider is a built-in that gives way. */
    public static boolean givesWay(Kind kind, Provider<?> provider) {
        Class<?> type = provider.getClass();
        return type.getName().startsWith("org.em2c.")
                && type.getSimpleName().endsWith("Plugin")
                && !contains(kind, provider.id());
    }
}
