/**
 * The command line: a class for each command. Results go to standard output, and progress and errors to standard error.
 */
@NullMarked
package org.em2c.bench.internal.cli;

import org.jspecify.annotations.NullMarked;
