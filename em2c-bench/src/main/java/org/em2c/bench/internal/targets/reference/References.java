package org.em2c.bench.internal.targets.reference;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.util.concurrent.UncheckedExecutionException;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;

/**
 * Remembers references, since a study opens its target again for every run. A reference depends on its key alone, so
 * remembering it changes no result.
 */
public final class References {
    /** More than any suite has targets. */
    private static final int REMEMBERED = 32;

    private static final Cache<Record, Optional<Reference>> CACHE =
            CacheBuilder.newBuilder().maximumSize(REMEMBERED).softValues().build();

    private References() {}

    /** Returns the reference of the density that a key identifies, or nothing if its computation is not reliable. */
    public static Optional<Reference> find(Record key, Supplier<Optional<Reference>> computation) {
        try {
            return CACHE.get(key, computation::get);
        } catch (ExecutionException | UncheckedExecutionException e) {
            throw new IllegalStateException("the reference of " + key + " cannot be computed: " + e.getCause(), e);
        }
    }

    /** Returns a reference that is computed when first used, and throws then if it is not reliable. */
    public static Reference lazy(Record key, Supplier<Optional<Reference>> computation) {
        return new Reference() {
            @Override
            public double logZ() {
                return computed().logZ();
            }

            @Override
            public void draw(RandomStream random, Points into) {
                computed().draw(random, into);
            }

            private Reference computed() {
                return find(key, computation)
                        .orElseThrow(
                                () -> new InvalidInputException(
                                        "target",
                                        "has no reliable reference at these settings. Use a lower dimension or another dataSeed, or metrics that need none"));
            }
        };
    }
}
