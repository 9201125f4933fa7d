package org.em2c.bench.internal.cli;

import com.google.inject.Module;
import java.util.List;
import java.util.concurrent.Callable;

/**
 * A command whose {@code @Inject} fields {@link Main} fills once its options are read. Commands that only look up
 * plugins do without, since Guice would double their time.
 */
interface WiredCommand extends Callable<Integer> {
    /** Returns the bindings that its options decide. */
    List<Module> modules();
}
