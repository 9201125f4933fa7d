package org.em2c.bench.internal.run;

import org.em2c.bench.internal.store.RunRecord;
import org.em2c.bench.internal.store.Sketches;
import org.em2c.core.result.Result;
import org.jspecify.annotations.Nullable;

/** What a run leaves. A failed one has its record alone. */
public record Outcome(
        RunRecord record, @Nullable Result result, @Nullable Sketches sketches) {}
