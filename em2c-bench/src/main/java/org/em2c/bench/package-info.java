/**
 * Guards stored results from a test, with {@link org.em2c.bench.Verification}. The rest of the bench is reached through
 * ids, specs and the command line.
 */
@NullMarked
package org.em2c.bench;

import org.jspecify.annotations.NullMarked;
