package org.em2c.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/**
 * Declares one component of a settings record. Defaults, range checks, error messages, {@code describe} and the
 * reference docs all come from this declaration.
 *
 * <p>A setting is an {@code int}, {@code long}, {@code double}, {@code boolean}, {@link String},
 * {@link java.nio.file.Path}, enum, {@link Numbers}, another settings record, a component such as a {@link Kernel}, or
 * a {@link java.util.List} of these. One that has no default is required, unless its type is boxed or marked with
 * JSpecify's {@code @Nullable}. Defaults apply to specs, and not to the record's constructor. A path is relative to the
 * spec's folder.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@java.lang.annotation.Target(ElementType.RECORD_COMPONENT)
public @interface Setting {
    /** Returns a sentence that says what the setting does. */
    String help();

    /**
     * Returns the default as it would stand in a spec; a bare word needs no quotes. Where the default is a component,
     * its settings are also the defaults of any other component put in its place that has them.
     */
    String byDefault() default "";

    /** Returns the least value allowed. */
    double min() default Double.NEGATIVE_INFINITY;

    /** Returns a value that the setting must exceed. */
    double above() default Double.NEGATIVE_INFINITY;

    /** Returns the greatest value allowed. */
    double max() default Double.POSITIVE_INFINITY;

    /**
     * Returns whether this component's id may stand for its owner, with the settings of both side by side. This is how
     * every kernel is also a sampler.
     */
    boolean inline() default false;
}
