package org.em2c.bench.internal.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.text.SafeFile;
import org.jspecify.annotations.Nullable;

/**
 * The runs of a folder of results, each under its key in {@code runs/}. Several processes may use one store at once.
 */
public final class RunStore implements AutoCloseable {
    public static final String FOLDER = "runs";

    private final Path folder;
    private @Nullable FileChannel locks;

    /** Opens the store of a folder of results. Nothing is written until a run is. */
    public RunStore(Path results) {
        folder = results.resolve(FOLDER);
    }

    /** Returns a run, or nothing if it is missing or damaged. */
    public Optional<RunRecord> find(String key) {
        return read(key + ".json", RunRecord.class)
                .filter(run -> run.provenance().key().equals(key));
    }

    /** Returns the sketches of a run, or nothing if they are missing or damaged. */
    public Optional<Sketches> sketches(String key) {
        return read(key + ".draws.json", Sketches.class);
    }

    /** Returns whether a run succeeded and all of it is whole. */
    public boolean isDone(String key) {
        return find(key).filter(RunRecord::succeeded).isPresent()
                && sketches(key).isPresent();
    }

    /** Stores a run. Its record goes last, so a run that is found is whole. */
    public void put(RunRecord run, @Nullable Sketches sketches) {
        String key = run.provenance().key();
        if (sketches != null) SafeFile.write(folder.resolve(key + ".draws.json"), Json.compact(Sealed.seal(sketches)));
        SafeFile.write(folder.resolve(key + ".json"), Json.pretty(Sealed.seal(run)));
    }

    /** Removes the record of a run that failed, so that it counts as missing. */
    public void forgetFailure(String key) {
        try {
            if (find(key).filter(run -> !run.succeeded()).isPresent())
                Files.deleteIfExists(folder.resolve(key + ".json"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Path checkpoint(String key) {
        return folder.resolve(key + ".checkpoint");
    }

    /**
     * Does work on a run unless another process is at it, and returns whether it did. The system frees the lock of a
     * process that dies. Where the file system has no locks the work is simply done, at worst twice.
     */
    public boolean ifFree(String key, Runnable work) {
        FileLock lock = null;
        try {
            lock = locks().tryLock(Long.parseLong(key.substring(0, 15), 16), 1, false);
            if (lock == null) return false;
        } catch (OverlappingFileLockException e) {
            return false;
        } catch (IOException e) {
            // No locks here. If the folder cannot be written at all, storing the run says so.
        }
        try (FileLock unused = lock) {
            work.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return true;
    }

    private synchronized FileChannel locks() throws IOException {
        if (locks == null) {
            Files.createDirectories(folder);
            locks = FileChannel.open(folder.resolve(".locks"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        }
        return locks;
    }

    private <R extends Record> Optional<R> read(String name, Class<R> type) {
        try {
            return Files.exists(folder.resolve(name))
                    ? Optional.of(Sealed.read(folder.resolve(name), type))
                    : Optional.empty();
        } catch (InvalidInputException e) {
            return Optional.empty();
        }
    }

    @Override
    public synchronized void close() {
        try {
            if (locks != null) locks.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
