package org.em2c.core;

import java.nio.file.Path;
import org.em2c.api.Family;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Kernel;
import org.em2c.api.Metric;
import org.em2c.api.Sampler;
import org.em2c.api.TargetSource;
import org.em2c.core.internal.plugin.Registry;
import org.em2c.core.internal.spec.Binder;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.spec.Documents;

/**
 * Makes plugins from the text that stands for them in a spec: an id for its defaults, or an object with a type.
 *
 * <pre>{@code
 * Family flow = Components.family("{type: spline-flow, epochs: 4}");
 * try (Target target = Components.target("gm4").open()) {
 *     Result result = Sampling.of(target).run();
 * }
 * }</pre>
 *
 * <p>The plugins are those on the class path, and paths are relative to the current folder. Each method throws
 * {@link InvalidInputException}, with the place, if the text names no such plugin or a setting is wrong.
 */
public final class Components {
    private Components() {}

    /** Returns the settings of a target. Whoever opens it closes it. A {@code process} target is code. */
    public static TargetSource target(String text) {
        return read(text, TargetSource.class);
    }

    /** Returns a kernel. */
    public static Kernel kernel(String text) {
        return read(text, Kernel.class);
    }

    /** Returns a family of proposals. */
    public static Family family(String text) {
        return read(text, Family.class);
    }

    /** Returns a sampler. */
    public static Sampler sampler(String text) {
        return read(text, Sampler.class);
    }

    /** Returns a metric. */
    public static Metric metric(String text) {
        return read(text, Metric.class);
    }

    private static <T> T read(String text, Class<T> contract) {
        Binder binder = new Binder(new Catalogue(Registry.ofClassPath()), Path.of(""));
        try {
            return binder.component(Documents.value(text), contract);
        } catch (InvalidInputException e) {
            if (!Catalogue.isUnknownId(e)) throw e;
            throw new InvalidInputException(
                    e.getMessage()
                            + ". The built-in plugins are in em2c-kernels, em2c-families, em2c-baselines and em2c-bench; your own need their META-INF/services files");
        }
    }
}
