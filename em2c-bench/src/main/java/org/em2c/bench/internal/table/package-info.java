/** Tables of results, and their forms as terminal text, CSV, Markdown and LaTeX. Labels stay text in each. */
@NullMarked
package org.em2c.bench.internal.table;

import org.jspecify.annotations.NullMarked;
