package org.em2c.bench.internal.targets;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.api.Target;

/**
 * Shows some of a component's abilities and hides the rest. Abilities are interfaces, so one whose abilities depend on
 * its settings would otherwise need a class for every combination.
 */
public final class Abilities {
    private Abilities() {}

    /** Returns a view of a target that implements these of its interfaces, and no others. */
    public static Target only(Target target, List<Class<?>> abilities) {
        return only(target, Target.class, abilities);
    }

    /** Returns such a view of a component with any contract. */
    public static <T> T only(T component, Class<T> contract, List<Class<?>> abilities) {
        Class<?>[] interfaces =
                Stream.concat(Stream.of(contract), abilities.stream()).toArray(Class<?>[]::new);
        InvocationHandler forward = (view, method, arguments) -> {
            try {
                return switch (method.getName()) {
                    case "open" -> view;
                    case "equals" -> arguments[0] == view;
                    default -> method.invoke(component, arguments);
                };
            } catch (InvocationTargetException e) {
                throw requireNonNull(e.getCause());
            }
        };
        return contract.cast(Proxy.newProxyInstance(Abilities.class.getClassLoader(), interfaces, forward));
    }
}
