package org.em2c.bench.internal.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Set;
import org.em2c.core.internal.spec.Binder;

/**
 * Keeps the meaning of a stored spec. It spells out every setting that its release knew, so a setting that it lacks
 * must take the value that the release implied, and not today's default.
 */
public final class StoredSpecs {
    private static final Set<String> THINNED_IN_1_0 = Set.of("ess-bulk", "ess-tail");

    private StoredSpecs() {}

    /** Returns a copy of a stored spec with those settings filled in. */
    public static JsonNode upgraded(JsonNode stored) {
        JsonNode spec = stored.deepCopy();
        for (JsonNode metric : spec.path("metrics")) {
            if (metric instanceof ObjectNode settings
                    && THINNED_IN_1_0.contains(settings.path(Binder.TYPE).asText()))
                settings.putIfAbsent("unthinned", BooleanNode.FALSE);
        }
        return spec;
    }
}
