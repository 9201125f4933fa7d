package org.em2c.bench.internal.python;

import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.spec.Script;
import org.jspecify.annotations.Nullable;

/** A target, kernel or sampler whose work a Python function does. */
interface PythonComponent extends Script.Instance {
    PythonScript.Configured function();

    @Override
    default Script script() {
        return function().script();
    }

    @Override
    default List<@Nullable Object> values() {
        return function().values();
    }

    /** Returns a call with a seed for its NumPy generator, which is taken from a stream. */
    static Message seeded(Message call, RandomStream random) {
        return call.with(
                "seed",
                IntStream.range(0, 4)
                        .map(word -> random.index(Integer.MAX_VALUE))
                        .toArray());
    }
}
