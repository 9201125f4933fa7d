package org.em2c.bench.internal.targets;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.stream.Stream;
import org.em2c.api.Target;

/**
 * Shows some of a target's abilities and hides the rest. Abilities are interfaces, so a target whose abilities depend
 * on its settings would otherwise need a class for every combination.
 */
public final class Abilities {
    private Abilities() {}

    /** Returns a view of a target that implements these of its interfaces, and no others. */
    public static Target only(Target target, List<Class<?>> abilities) {
        Class<?>[] interfaces =
                Stream.concat(Stream.of(Target.class), abilities.stream()).toArray(Class<?>[]::new);
        InvocationHandler forward = (view, method, arguments) -> {
            try {
                return switch (method.getName()) {
                    case "open" -> view;
                    case "equals" -> arguments[0] == view;
                    default -> method.invoke(target, arguments);
                };
            } catch (InvocationTargetException e) {
                throw requireNonNull(e.getCause());
            }
        };
        return (Target) Proxy.newProxyInstance(Target.class.getClassLoader(), interfaces, forward);
    }
}
