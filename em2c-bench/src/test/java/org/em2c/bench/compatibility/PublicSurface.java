package org.em2c.bench.compatibility;

import static java.util.stream.Collectors.joining;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.em2c.api.Start;
import org.em2c.bench.Em2cCommand;
import org.em2c.bench.internal.run.RotatedSource;
import org.em2c.bench.internal.run.RunSpec;
import org.em2c.bench.internal.study.StudySpec;
import org.em2c.bench.internal.study.Suite;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.spec.Field;

/** All that programs may rely on, a line for each type, member, option, id and key. */
final class PublicSurface {
    private PublicSurface() {}

    static Set<String> lines() {
        return Stream.of(java(), commands(), specs())
                .flatMap(lines -> lines)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static Stream<String> java() {
        return new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages("org.em2c").stream()
                        .filter(type -> !type.getPackageName().contains(".internal"))
                        .<Class<?>>map(JavaClass::reflect)
                        .filter(type -> isVisible(type) && !type.getSimpleName().equals("Plugin"))
                        .flatMap(
                                type -> members(type).map(member -> "java " + type.getName() + ": " + shorten(member)));
    }

    private static boolean isVisible(Class<?> type) {
        return type == null || (isVisible(type.getModifiers()) && isVisible(type.getEnclosingClass()));
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    private static Stream<String> members(Class<?> type) {
        return Stream.of(
                        Stream.of(
                                type.isInterface()
                                        ? "interface"
                                        : Modifier.isFinal(type.getModifiers()) ? "final class" : "class"),
                        parents(type)
                                .filter(parent ->
                                        !parent.getTypeName().matches("java.lang.(Object|Record|Enum.*|annotation.*)"))
                                .map(parent -> "is " + parent.getTypeName()),
                        Stream.of(type.getDeclaredFields())
                                .filter(field -> isVisible(field.getModifiers()))
                                .map(field -> field.getName() + " "
                                        + field.getGenericType().getTypeName()),
                        Stream.of(type.getDeclaredConstructors())
                                .filter(constructor -> isVisible(constructor.getModifiers()))
                                .map(constructor -> "new" + parameters(constructor)),
                        Stream.of(type.getDeclaredMethods())
                                .filter(method -> isVisible(method.getModifiers()) && !method.isSynthetic())
                                .filter(method -> !method.getName().matches("equals|hashCode|toString|valueOf")
                                        && !(type.isEnum() && method.getName().equals("values")))
                                .map(method -> (Modifier.toString(
                                                        method.getModifiers() & (Modifier.STATIC | Modifier.ABSTRACT))
                                                + " " + method.getName() + parameters(method) + " "
                                                + method.getGenericReturnType().getTypeName())
                                        .strip()))
                .flatMap(lines -> lines);
    }

    /** Interfaces that come through another count too, so a class may move to one that extends its old one. */
    private static Stream<Type> parents(Class<?> type) {
        return Stream.of(
                        Stream.ofNullable(type.getGenericSuperclass()),
                        Stream.of(type.getGenericInterfaces()),
                        Stream.of(type.getInterfaces()).flatMap(PublicSurface::parents))
                .flatMap(parents -> parents);
    }

    private static String parameters(Executable executable) {
        return Stream.of(executable.getGenericParameterTypes())
                .map(Type::getTypeName)
                .collect(joining(", ", "(", executable.isVarArgs() ? "...)" : ")"));
    }

    /** A type that users must not see keeps its package. */
    private static String shorten(String signature) {
        return signature.replaceAll("\\b(java(\\.[a-z]+)+|org\\.em2c(\\.(?!internal)[a-z]+)+)\\.(?=[A-Z])", "");
    }

    private static Stream<String> commands() {
        return matches("(?m)^  ([a-z][a-z-]+)  ", Em2cCommand.ok("--help").out())
                .flatMap(command -> matches(
                                "(?m)^ +(?:-\\w, )?(--[a-z-]+)",
                                Em2cCommand.ok(command, "--help").out())
                        .map(option -> "command " + command + " " + option));
    }

    private static Stream<String> matches(String pattern, String text) {
        return Pattern.compile(pattern).matcher(text).results().map(match -> match.group(1));
    }

    private static Stream<String> specs() {
        Catalogue catalogue = new Catalogue(new Registry(PublicSurface.class.getClassLoader()));
        return Stream.of(
                        keys("spec", Field.of(RunSpec.class)),
                        keys("start", Field.of(Start.class)),
                        keys("every target", Field.of(RotatedSource.Keys.class)),
                        Stream.of(Suite.values()).map(suite -> "suite " + suite),
                        keys("study", Field.of(StudySpec.class)),
                        Stream.of(Kind.values())
                                .flatMap(kind -> catalogue.all(kind).stream()
                                        .flatMap(entry -> keys(kind + " " + entry.id(), entry.fields()))))
                .flatMap(lines -> lines);
    }

    private static Stream<String> keys(String owner, List<Field> fields) {
        return Stream.concat(
                        Stream.of(""),
                        fields.stream()
                                .map(field -> ": " + field.name() + ", " + field.typeName()
                                        + (field.isNullable()
                                                        || !field.byDefault().isEmpty()
                                                ? ""
                                                : ", required")))
                .map(key -> "keys " + owner + key);
    }
}
