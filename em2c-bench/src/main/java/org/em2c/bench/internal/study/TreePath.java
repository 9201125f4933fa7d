package org.em2c.bench.internal.study;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.spec.Binder;
import org.em2c.core.internal.spec.Documents;
import org.em2c.core.internal.text.Nearest;

/** Sets one value of a spec by its dotted path, such as {@code sampler.kernel.stepSize} or {@code start.mean[0]}. */
public final class TreePath {
    private TreePath() {}

    /** Applies PATH=VALUE from the command line. */
    public static void assign(JsonNode root, String assignment) {
        int equals = assignment.indexOf('=');
        String option = "--set " + Nearest.brief(assignment);
        if (equals < 1)
            throw new InvalidInputException(option, "must have the form PATH=VALUE, such as sampler.particles=500");
        try {
            set(root, assignment.substring(0, equals).strip(), Documents.value(assignment.substring(equals + 1)));
        } catch (InvalidInputException e) {
            throw new InvalidInputException(option, requireNonNull(e.getMessage()));
        }
    }

    /** Makes objects along the way as needed. An id on the way becomes an object with that type. */
    static void set(JsonNode root, String path, JsonNode value) {
        String[] steps = path.replaceAll("\\[(\\d+)]", ".$1").split("\\.", -1);
        JsonNode node = root;
        for (int s = 0; s < steps.length; s++) {
            JsonNode next = s == steps.length - 1
                    ? value
                    : asObject(node.isArray() ? node.path(index(node, steps[s])) : node.path(steps[s]));
            if (node instanceof ArrayNode array) array.set(index(node, steps[s]), next);
            else if (node instanceof ObjectNode object) object.set(steps[s], next);
            else throw new InvalidInputException("'" + steps[s] + "' lies inside a value that has no settings");
            node = next;
        }
    }

    static JsonNode asObject(JsonNode node) {
        ObjectNode object = JsonNodeFactory.instance.objectNode();
        return node.isTextual() ? object.set(Binder.TYPE, node) : node.isMissingNode() || node.isNull() ? object : node;
    }

    private static int index(JsonNode array, String step) {
        if (!step.matches("\\d{1,9}") || Integer.parseInt(step) >= array.size()) {
            throw new InvalidInputException("'" + step + "' is no index of a list of " + array.size());
        }
        return Integer.parseInt(step);
    }
}
