package org.em2c.bench.internal.scaffold;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.run.Trials;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.text.Nearest;
import org.em2c.core.internal.text.TextFile;

/** The files of a new plugin of some kind, whose class has some name. */
public record Scaffold(Kind kind, String name) {
    private static final String PACKAGE = "org.example";
    static final int LONGEST_NAME = 64;

    public Scaffold {
        if (!name.matches("[A-Z][A-Za-z0-9]*") || name.length() > LONGEST_NAME) {
            throw new InvalidInputException(
                    "'" + Nearest.brief(name) + "' cannot name a plugin. Give a class name of up to " + LONGEST_NAME
                            + " ASCII letters and digits that begins with a capital, such as MyWalk");
        }
        String code = (template(kind + ".txt") + template("test.txt"))
                .replaceAll("(?s)/\\*.*?\\*/|//[^\n]*|\"[^\"]*\"|@Name@\\w*", "");
        if (Pattern.compile("\\b" + name + "\\b").matcher(code).find()) {
            throw new InvalidInputException(
                    "the plugin's own code uses a type called " + name + ". Choose another name, such as My" + name);
        }
    }

    /** Returns the words of the name, joined by hyphens: {@code hmc-plus} for {@code HMCPlus}. */
    public String id() {
        return hyphenated(name);
    }

    static String hyphenated(String name) {
        return name.replaceAll("(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "-")
                .toLowerCase(Locale.ROOT);
    }

    /** Writes the one source file into a folder, and returns it. */
    public Path writeSource(Path folder) {
        Path file = folder.resolve(name + ".java");
        create(file, Map.of(file, fill(kind + ".txt")));
        return file;
    }

    /** Writes a Maven project, named after the id, into a folder, and returns it. */
    public Path writeProject(Path folder) {
        Path project = folder.resolve(id());
        String source = "java/" + PACKAGE.replace('.', '/') + "/" + name;
        String header = "package " + PACKAGE + ";\n\n";
        create(
                project,
                Map.of(
                        project.resolve("pom.xml"), fill("pom.txt"),
                        project.resolve("src/main/" + source + ".java"), header + fill(kind + ".txt"),
                        project.resolve("src/main/resources/META-INF/services/"
                                        + kind.provider().getName()),
                                PACKAGE + "." + name + "$Plugin\n",
                        project.resolve("src/test/" + source + "Test.java"), header + fill("test.txt")));
        return project;
    }

    static void create(Path top, Map<Path, String> files) {
        if (Files.exists(top, LinkOption.NOFOLLOW_LINKS))
            throw new InvalidInputException(top + " exists already. Choose another name, or move it away");
        try {
            for (Map.Entry<Path, String> file : new TreeMap<>(files).entrySet()) {
                Files.createDirectories(file.getKey().toAbsolutePath().getParent());
                Files.writeString(file.getKey(), file.getValue(), StandardOpenOption.CREATE_NEW);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "cannot write " + top + ": " + (e instanceof AccessDeniedException ? "permission denied" : e), e);
        }
    }

    private String fill(String template) {
        Properties arguments = new Properties();
        try {
            arguments.load(new StringReader(template("arguments.properties")));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return template(template)
                .replace("@Name@", name)
                .replace("@id@", id())
                .replace("@kind@", kind.toString())
                .replace("@package@", PACKAGE)
                .replace("@version@", Trials.version())
                .replace("@arguments@", requireNonNull(arguments.getProperty(kind.toString())));
    }

    static String template(String file) {
        return TextFile.resource(Scaffold.class, file);
    }
}
