package org.em2c.core.result;

import java.util.Map;

/**
 * The end of one iteration of a sampler.
 *
 * @param iteration its number, from 1
 * @param evaluations the units spent so far
 * @param diagnostics the sampler's own numbers, by name
 * @param metrics the scores of the draws at this point, where the command line took them; the library takes none
 */
public record Iteration(
        int iteration, long evaluations, Map<String, Double> diagnostics, Map<String, Double> metrics) {}
