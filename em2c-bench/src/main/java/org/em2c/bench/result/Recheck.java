package org.em2c.bench.result;

/**
 * What became of the stored runs of one sampler on one target.
 *
 * @param name the target, the sampler and any budget
 * @param changed whether any bit of a draw, a count or a score differs from the stored one
 * @param real whether the change is beyond chance, or runs that succeeded now fail
 * @param detail what differs, in words
 */
public record Recheck(String name, boolean changed, boolean real, String detail) {}
