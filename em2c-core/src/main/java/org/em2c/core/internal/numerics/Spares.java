package org.em2c.core.internal.numerics;

import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Scratch objects that threads borrow and give back. A thread mostly gets its own again, so that a hot loop works in
 * memory that is already in its core's cache.
 */
public final class Spares<T> {
    /** A pool's threads have consecutive ids, so few of them share a slot. Those that do make more objects. */
    private static final int SLOTS = 2 * Runtime.getRuntime().availableProcessors() + 3;

    /** Slots are a cache line apart. */
    private static final int GAP = 16;

    private final AtomicReferenceArray<@Nullable T> idle = new AtomicReferenceArray<>((SLOTS + 1) * GAP);

    /** Returns a spare that fits, or else a new one. One that does not fit is dropped. */
    public T borrow(Predicate<T> fits, Supplier<T> maker) {
        T spare = idle.getAndSet(slot(), null);
        return spare != null && fits.test(spare) ? spare : maker.get();
    }

    public void giveBack(T spare) {
        idle.lazySet(slot(), spare);
    }

    @SuppressWarnings("deprecation") // Its successor came after Java 17.
    private static int slot() {
        return (int) (Thread.currentThread().getId() % SLOTS + 1) * GAP;
    }
}
