/** CSV files as R, pandas, NumPy, Excel and Stan save them: rows of text, and tables of numbers. */
@NullMarked
package org.em2c.bench.internal.csv;

import org.jspecify.annotations.NullMarked;
