package org.em2c.bench.internal.wiring;

import com.google.inject.CreationException;
import com.google.inject.Guice;
import com.google.inject.Injector;
import com.google.inject.Module;
import com.google.inject.ProvisionException;
import java.util.List;
import org.em2c.api.InvalidInputException;

/** Starts Guice. It sets Guice's options for the whole JVM, so the library does without it. */
public final class Wiring {
    private Wiring() {}

    /** Returns an injector over the plugins that a class loader can see. */
    public static Injector injector(ClassLoader loader) {
        return injector(List.of(new PluginModule(loader)));
    }

    /** Returns an injector of some modules. */
    public static Injector injector(List<Module> modules) {
        // Generated classes slow start-up, and make JDK 25 warn about Unsafe. Stack traces of bindings slow it too.
        System.getProperties().putIfAbsent("guice_bytecode_gen_option", "DISABLED");
        System.getProperties().putIfAbsent("guice_include_stack_traces", "OFF");
        return Guice.createInjector(modules);
    }

    /** Returns the user's mistake if that is what Guice met while it built an object, and else the failure itself. */
    public static Exception unwrap(Exception failure) {
        return (failure instanceof ProvisionException || failure instanceof CreationException)
                        && failure.getCause() instanceof InvalidInputException mistake
                ? mistake
                : failure;
    }
}
