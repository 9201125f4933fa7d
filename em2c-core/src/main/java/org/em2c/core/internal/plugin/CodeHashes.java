package org.em2c.core.internal.plugin;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.em2c.core.internal.text.Hash;

/**
 * Hashes of the code in jars and folders of classes. They ignore timestamps, so an unchanged rebuild keeps its hash.
 */
public final class CodeHashes {
    private final Map<Path, String> known = new ConcurrentHashMap<>();

    /** Returns the jar or folder that a class was loaded from. */
    public static Path origin(Class<?> type) {
        CodeSource source = type.getProtectionDomain().getCodeSource();
        try {
            return source == null || source.getLocation() == null
                    ? Path.of(type.getName())
                    : Path.of(source.getLocation().toURI());
        } catch (URISyntaxException | IllegalArgumentException | FileSystemNotFoundException e) {
            return Path.of(type.getName());
        }
    }

    public String of(Path origin) {
        return known.computeIfAbsent(origin, CodeHashes::hash);
    }

    private static String hash(Path origin) {
        Hash hash = new Hash();
        try {
            if (Files.isDirectory(origin)) {
                try (Stream<Path> files = Files.walk(origin)) {
                    for (Path file : files.filter(Files::isRegularFile).sorted().toList())
                        hash.add(origin.relativize(file).toString()).add(file);
                }
            } else {
                // The directory of a jar holds a checksum of each entry, which spares reading them.
                try (ZipFile jar = new ZipFile(origin.toFile())) {
                    for (ZipEntry entry : jar.stream()
                            .sorted(Comparator.comparing(ZipEntry::getName))
                            .toList()) {
                        if (!entry.getName().startsWith("META-INF/"))
                            hash.add(entry.getName() + " " + entry.getSize() + " " + entry.getCrc());
                    }
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return hash.hex();
    }
}
