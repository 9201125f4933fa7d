package org.em2c.core.internal.runtime;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.em2c.api.RandomStream;
import org.em2c.api.SamplingException;
import org.em2c.api.Stage;
import org.jspecify.annotations.Nullable;

/** A run's threads, and the root of its stages. */
public final class Workers implements AutoCloseable {
    public static final int MOST_THREADS = 4096;

    /** About twice what it takes to put a thread to sleep and wake it. Shorter waits are spent awake. */
    private static final long SPIN_NANOS = 100_000;

    private final int threads;
    private final ForkJoinPool pool;
    private volatile boolean interrupted;

    public Workers(int threads) {
        this.threads = threads;
        // No spare threads while one waits, so at most this many tasks run at once.
        pool = new ForkJoinPool(
                threads,
                ForkJoinPool.defaultForkJoinWorkerThreadFactory,
                null,
                false,
                0,
                threads,
                0,
                full -> true,
                1,
                TimeUnit.MINUTES);
    }

    /** Returns the root stage of a seed, on the calling thread alone. */
    public static Stage serial(long seed) {
        return new Workers(1).stage(seed);
    }

    /** Returns the root stage of a seed. */
    public Stage stage(long seed) {
        return new Keyed(Xoshiro.mix(seed + Xoshiro.GOLDEN));
    }

    /** Does work on one of these threads, where the tasks that it starts are handed over with the least delay. */
    public <T> T call(Supplier<T> work) {
        if (threads == 1 || ForkJoinTask.getPool() == pool) return work.get();
        List<T> result = new ArrayList<>();
        Tasks only = new Tasks(1, index -> result.add(work.get()));
        // Not a join, which could run the work on this thread.
        CompletableFuture<Void> done = CompletableFuture.runAsync(only, pool);
        try {
            done.get();
        } catch (InterruptedException e) {
            interrupted = true;
            done.join();
            Thread.currentThread().interrupt();
        } catch (ExecutionException e) {
            throw new IllegalStateException("tasks keep their failures", e);
        }
        only.rethrow();
        return result.get(0);
    }

    private void forEach(int count, IntConsumer task) {
        if (interrupted || Thread.currentThread().isInterrupted())
            throw new SamplingException("the run was interrupted");
        if (threads == 1 || count == 1) {
            for (int index = 0; index < count; index++) task.accept(index);
            return;
        }
        Tasks tasks = call(() -> {
            Tasks all = new Tasks(count, task);
            Deque<ForkJoinTask<?>> helpers = new ArrayDeque<>();
            for (int helper = 1; helper < Math.min(count, threads); helper++)
                helpers.push(ForkJoinTask.adapt(() -> help(all)).fork());
            all.run();
            all.awaited = !spinUntil(all::isDone);
            helpers.forEach(all.awaited ? ForkJoinTask::quietlyJoin : ForkJoinTask::tryUnfork);
            return all;
        });
        tasks.rethrow();
    }

    /** Does tasks, and stays awake for a moment in case that more follow, as the steps of a fit do. */
    private void help(Tasks tasks) {
        tasks.run();
        spinUntil(() -> tasks.awaited || pool.getQueuedTaskCount() > 0);
    }

    private static boolean spinUntil(BooleanSupplier condition) {
        for (long began = System.nanoTime(); !condition.getAsBoolean(); Thread.onSpinWait()) {
            if (System.nanoTime() - began > SPIN_NANOS) return false;
        }
        return true;
    }

    @Override
    public void close() {
        pool.shutdown();
    }

    /** Hands out indices in order, and keeps the failure of the lowest one, as a serial loop would. */
    private static final class Tasks implements Runnable {
        private final int count;
        private final IntConsumer task;
        private final AtomicInteger next = new AtomicInteger();
        private final AtomicInteger succeeded = new AtomicInteger();
        private volatile boolean awaited;
        private int failedAt = Integer.MAX_VALUE;
        private @Nullable Throwable failure;

        Tasks(int count, IntConsumer task) {
            this.count = count;
            this.task = task;
        }

        @Override
        public void run() {
            for (int index = next.getAndIncrement(); index < count; index = next.getAndIncrement()) {
                try {
                    task.accept(index);
                    succeeded.incrementAndGet();
                } catch (RuntimeException | Error e) {
                    fail(index, e);
                }
            }
        }

        boolean isDone() {
            return succeeded.get() == count;
        }

        private synchronized void fail(int index, Throwable cause) {
            next.set(count);
            if (index < failedAt) {
                failedAt = index;
                failure = cause;
            }
        }

        synchronized void rethrow() {
            if (failure instanceof RuntimeException e) throw e;
            if (failure instanceof Error e) throw e;
        }
    }

    private final class Keyed implements Stage {
        private final long key;

        Keyed(long key) {
            this.key = key;
        }

        @Override
        public Stage stage(String name, int iteration) {
            long mixed = key;
            for (int i = 0; i < name.length(); i++) mixed = Xoshiro.mix(mixed + Xoshiro.GOLDEN * name.charAt(i));
            return new Keyed(Xoshiro.mix(~mixed + Xoshiro.GOLDEN * iteration));
        }

        @Override
        public RandomStream random(int chunk) {
            return new Xoshiro(Xoshiro.mix(key - Xoshiro.GOLDEN * (chunk + 1L)));
        }

        @Override
        public void forEach(int count, IntConsumer task) {
            Workers.this.forEach(count, task);
        }
    }
}
