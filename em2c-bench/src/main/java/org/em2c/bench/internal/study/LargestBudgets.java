package org.em2c.bench.internal.study;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.spec.Scalars;
import org.em2c.core.internal.text.Nearest;
import org.jspecify.annotations.Nullable;

/** The limits that a study sets on the budgets of some of its samplers. */
final class LargestBudgets {
    private static final String KEY = "largestBudgets";

    private LargestBudgets() {}

    /** Returns the arms within the limits, which are numbers by the labels of samplers. */
    static List<Study.Arm> within(@Nullable JsonNode limits, List<Study.Arm> arms) {
        if (limits == null || limits.isNull()) return arms;
        if (!limits.isObject())
            throw new InvalidInputException(KEY, "must be an object of budgets by sampler, such as {emcee: 1e5}");
        List<String> labels = arms.stream().map(Study.Arm::sampler).distinct().toList();
        List<Study.Arm> kept = arms.stream()
                .filter(arm -> {
                    Long budget = arm.setup().givenBudget();
                    return !limits.has(arm.sampler())
                            || (budget != null
                                    && budget
                                            <= Scalars.unquoted(limits.path(arm.sampler()))
                                                    .doubleValue());
                })
                .toList();
        for (Map.Entry<String, JsonNode> limit : limits.properties()) {
            String label = limit.getKey();
            if (!labels.contains(label))
                throw new InvalidInputException(KEY, Nearest.unknown("sampler", label, labels));
            if (kept.stream().noneMatch(arm -> arm.sampler().equals(label)))
                throw new InvalidInputException(
                        KEY + "." + label, "must be a number that is at least the study's least budget");
        }
        return kept;
    }
}
