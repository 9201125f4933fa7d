/** What the runs of a study support: means with intervals, paired tests, ranks, and verdicts on published figures. */
@NullMarked
package org.em2c.bench.internal.rank;

import org.jspecify.annotations.NullMarked;
