package org.em2c.bench.internal.run;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;
import org.em2c.api.Metric;
import org.em2c.api.Plan;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.core.internal.text.Hash;
import org.jspecify.annotations.Nullable;

/**
 * A spec that has been checked and sized: all that the runs of any seed share.
 *
 * @param spec the spec with every default filled in
 * @param givenBudget the budget that the user gave, as against one that the sampler defaults to
 * @param tree the same as it is written, without the seed
 * @param start the start on the unbounded scale
 * @param reference the draws of the reference file, if there is one
 * @param metrics the metrics by name, in order
 * @param goals how a study reads each of them
 * @param dimension the number of the target's coordinates
 * @param code the hash of each jar or folder whose code is used, by file name
 * @param fingerprint the hash of the spec, its data and that code
 * @param yardstick the hash of what scores depend on besides the draws and the seed
 */
public record Setup(
        RunSpec spec,
        @Nullable Long givenBudget,
        ObjectNode tree,
        Plan plan,
        long nominalCost,
        Proposal start,
        @Nullable Points reference,
        Map<String, Metric> metrics,
        Map<String, Metric.Goal> goals,
        int dimension,
        Map<String, String> code,
        String fingerprint,
        String yardstick) {

    /** Returns the key under which the run of a seed is stored. */
    public String key(long seed) {
        return new Hash().add(fingerprint).add(Long.toString(seed)).hex();
    }

    /** Returns the spec that repeats the run of a seed. */
    public ObjectNode tree(long seed) {
        return tree.deepCopy().put("seed", seed);
    }
}
