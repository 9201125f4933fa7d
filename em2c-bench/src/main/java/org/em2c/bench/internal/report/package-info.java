/**
 * The HTML reports, each one file that opens offline. The classes here choose what a report holds and keep it small;
 * the scripts beside them, which are resources, draw it with ECharts.
 */
@NullMarked
package org.em2c.bench.internal.report;

import org.jspecify.annotations.NullMarked;
