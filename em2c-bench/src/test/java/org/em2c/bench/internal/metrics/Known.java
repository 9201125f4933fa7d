package org.em2c.bench.internal.metrics;

import java.util.Optional;
import org.em2c.api.Points;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.api.Truth;

/** What a test scores against. */
record Known(Target target, Optional<Points> reference, Stage stage) implements Truth {}
