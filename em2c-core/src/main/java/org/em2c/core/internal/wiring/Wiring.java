package org.em2c.core.internal.wiring;

import com.google.inject.AbstractModule;
import com.google.inject.CreationException;
import com.google.inject.Guice;
import com.google.inject.Injector;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.plugin.Registry;

/** Binds the plugins of one class loader. Everything else is wired from its constructor. */
public final class Wiring extends AbstractModule {
    private final ClassLoader loader;

    private Wiring(ClassLoader loader) {
        this.loader = loader;
    }

    /**
     * Returns an injector over the plugins that a class loader can see. It sets Guice's options for the whole JVM, so
     * the library, which runs in other people's programs, does without it.
     */
    public static Injector injector(ClassLoader loader) {
        // Generated classes slow start-up, and make JDK 25 warn about Unsafe. Stack traces of bindings slow it too.
        System.getProperties().putIfAbsent("guice_bytecode_gen_option", "DISABLED");
        System.getProperties().putIfAbsent("guice_include_stack_traces", "OFF");
        try {
            return Guice.createInjector(new Wiring(loader));
        } catch (CreationException e) {
            throw e.getCause() instanceof InvalidInputException invalid ? invalid : e;
        }
    }

    @Override
    protected void configure() {
        bind(Registry.class).toInstance(new Registry(loader));
    }
}
