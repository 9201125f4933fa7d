package org.em2c.core.internal.plugin;

import java.io.IOException;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.em2c.api.InvalidInputException;

/**
 * A jar or a folder of classes that a plugin path stands for.
 *
 * @param shown the path by which messages call it
 * @param classes the names of its classes
 * @param candidates the classes that may be providers; none for a mere library
 */
record CodeRoot(Path shown, URL url, List<String> classes, List<String> candidates) {
    static final String SERVICES = "META-INF/services/";
    private static final String CLASS = ".class";

    /** Returns the roots of a path, after compiling its sources if it has any. */
    static List<CodeRoot> at(Path path, SourceCache cache) throws IOException {
        if (!Files.isDirectory(path)) {
            return List.of(
                    path.toString().endsWith(".java")
                            ? read(path, cache.classes(path, List.of(path), List.of()))
                            : jar(path));
        }
        boolean maven = Files.isRegularFile(path.resolve("pom.xml"));
        List<Path> jars = new ArrayList<>(maven ? jars(path.resolve("target/dependency")) : jars(path));
        List<CodeRoot> roots = new ArrayList<>();
        if (maven) {
            Path classes = path.resolve("target/classes");
            if (!Files.isDirectory(classes))
                throw new InvalidInputException(
                        path.toString(), "is a Maven project that has not been built. Run `mvn package` there first");
            roots.add(read(path, classes));
        } else {
            List<Path> sources = files(path, ".java");
            roots.add(read(path, sources.isEmpty() ? path : cache.classes(path, sources, jars)));
        }
        for (Path jar : jars) roots.add(jar(jar));
        return roots;
    }

    private static List<Path> jars(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) return List.of();
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".jar") && !isHidden(file))
                    .sorted()
                    .toList();
        }
    }

    private static CodeRoot jar(Path file) throws IOException {
        try (FileSystem jar = FileSystems.newFileSystem(file)) {
            return read(file, file, jar.getPath("/"));
        } catch (ZipException | ProviderNotFoundException e) {
            throw new InvalidInputException(
                    file.toString(), "is not a jar, a folder, or a .java or .py file, or is damaged");
        }
    }

    private static CodeRoot read(Path shown, Path folder) throws IOException {
        return read(shown, folder, folder);
    }

    private static CodeRoot read(Path shown, Path location, Path top) throws IOException {
        List<String> listed = new ArrayList<>();
        for (Kind kind : Kind.values()) {
            Path file = top.resolve(SERVICES + kind.provider().getName());
            if (Files.isRegularFile(file)) {
                Files.readAllLines(file).stream()
                        .map(line -> line.replaceAll("#.*", "").strip())
                        .filter(line -> !line.isEmpty())
                        .forEach(listed::add);
            }
        }
        List<String> classes = new ArrayList<>();
        boolean namesProvider = false;
        for (Path file : files(top, CLASS)) {
            String name =
                    top.relativize(file).toString().replace(top.getFileSystem().getSeparator(), ".");
            // No class has a hyphen in its name, unlike module-info, package-info and what lies under META-INF.
            if (name.contains("-")) continue;
            classes.add(name.substring(0, name.length() - CLASS.length()));
            namesProvider = namesProvider || (listed.isEmpty() && namesProvider(file));
        }
        return new CodeRoot(
                shown,
                location.toRealPath().toUri().toURL(),
                classes,
                namesProvider ? classes : listed.stream().distinct().toList());
    }

    /** A class file spells out its superclass, so a library can be told from a plugin without loading it. */
    private static boolean namesProvider(Path file) throws IOException {
        String bytes = new String(Files.readAllBytes(file), StandardCharsets.ISO_8859_1);
        return Arrays.stream(Kind.values())
                .anyMatch(kind -> bytes.contains(kind.provider().getName().replace('.', '/')));
    }

    /** Returns the files with an ending, in order, leaving out hidden files and folders. */
    private static List<Path> files(Path top, String ending) throws IOException {
        List<Path> found = new ArrayList<>();
        Files.walkFileTree(top, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
                return !folder.equals(top) && isHidden(folder)
                        ? FileVisitResult.SKIP_SUBTREE
                        : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                if (file.toString().endsWith(ending) && !isHidden(file)) found.add(file);
                return FileVisitResult.CONTINUE;
            }
        });
        Collections.sort(found);
        return found;
    }

    private static boolean isHidden(Path file) {
        return String.valueOf(file.getFileName()).startsWith(".");
    }
}
