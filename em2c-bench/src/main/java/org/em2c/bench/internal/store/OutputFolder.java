package org.em2c.bench.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.text.SafeFile;

/**
 * A folder of results. A ledger in it lists the name and hash of each file that em2c wrote. A name that is taken by any
 * other file is refused, and a file of em2c's that was edited is set aside before it is replaced.
 */
public final class OutputFolder {
    private static final String LEDGER = ".em2c-files";

    private final Path folder;

    /** Writes nothing yet, but throws {@link InvalidInputException} if the path cannot be a folder of results. */
    public OutputFolder(Path folder) {
        this.folder = folder;
        Path existing = folder.toAbsolutePath();
        while (!Files.exists(existing, LinkOption.NOFOLLOW_LINKS)) existing = requireNonNull(existing.getParent());
        if (!Files.isDirectory(existing))
            throw new InvalidInputException(existing + " is not a folder. Choose another --out");
        if (!Files.isWritable(existing))
            throw new InvalidInputException(existing + " cannot be written to. Choose another --out");
    }

    public Path resolve(String name) {
        return folder.resolve(name);
    }

    public Path path() {
        return folder;
    }

    /** Throws {@link InvalidInputException} if a file that em2c did not write has one of these names. */
    public void claim(Collection<String> names) {
        for (String name : names) {
            if (Files.exists(resolve(name), LinkOption.NOFOLLOW_LINKS)
                    && hashes(name).isEmpty()) {
                throw new InvalidInputException(resolve(name)
                        + " was not written by em2c, and is left as it is. Move it, or choose another --out");
            }
        }
    }

    public void write(String name, String text) {
        write(name, out -> out.write(text.getBytes(UTF_8)));
    }

    public void write(String name, SafeFile.Content content) {
        claim(List.of(name));
        SafeFile.write(resolve(name), out -> {
            CheckedOutputStream checked = new CheckedOutputStream(out, new CRC32());
            content.writeTo(checked);
            out.flush();
            setAsideIfEdited(name);
            // Before the rename, so that a crash never leaves a file of ours unlisted.
            list(name, checked.getChecksum().getValue());
        });
    }

    /** Returns whether em2c has written here. */
    public boolean hasLedger() {
        return Files.exists(resolve(LEDGER));
    }

    private void list(String name, long hash) throws IOException {
        Files.writeString(
                resolve(LEDGER), "\n" + hash + " " + name, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }

    /** Removes what an earlier run wrote under a name, which would now mislead. Any other file stays. */
    public void discard(String name) {
        try {
            if (Files.isRegularFile(resolve(name)) && isUnedited(name)) Files.deleteIfExists(resolve(name));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void setAsideIfEdited(String name) throws IOException {
        if (Files.exists(resolve(name)) && !isUnedited(name)) {
            int copy = 1;
            while (Files.exists(resolve("edited-" + copy + "-" + name))) copy++;
            Files.move(resolve(name), resolve("edited-" + copy + "-" + name));
        }
    }

    private boolean isUnedited(String name) throws IOException {
        return hashes(name).contains(Long.toString(hash(name)));
    }

    private long hash(String name) throws IOException {
        try (CheckedInputStream in = new CheckedInputStream(Files.newInputStream(resolve(name)), new CRC32())) {
            in.transferTo(OutputStream.nullOutputStream());
            return in.getChecksum().getValue();
        }
    }

    private Set<String> hashes(String name) {
        try {
            return !Files.exists(resolve(LEDGER))
                    ? Set.of()
                    : new String(Files.readAllBytes(resolve(LEDGER)), UTF_8)
                            .lines()
                            .filter(line -> line.endsWith(" " + name))
                            .map(line -> line.substring(0, line.indexOf(' ')))
                            .collect(Collectors.toSet());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
