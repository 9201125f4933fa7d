/** Does a study's runs as job arrays on a Slurm cluster, whose nodes share the folder of results. */
@NullMarked
package org.em2c.bench.internal.slurm;

import org.jspecify.annotations.NullMarked;
