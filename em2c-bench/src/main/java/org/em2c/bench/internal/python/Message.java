package org.em2c.bench.internal.python;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.core.internal.spec.Json;
import org.jspecify.annotations.Nullable;

/**
 * A call or its reply. The head of a call has the key {@code call}, and that of a failure {@code error}.
 *
 * @param arrays batches of points, which Python sees with a row for each point
 */
public record Message(ObjectNode head, List<Points> arrays) {
    public static Message call(String name, Points... arrays) {
        return reply(arrays).with("call", name);
    }

    public static Message reply(Points... arrays) {
        return new Message(Json.MAPPER.createObjectNode(), List.of(arrays));
    }

    /** Adds a key to this message's head. */
    public Message with(String key, @Nullable Object value) {
        if (value instanceof String text) head.put(key, text);
        else head.set(key, Json.MAPPER.valueToTree(value));
        return this;
    }

    /** Returns the name of the call, or an empty text for a reply. */
    public String name() {
        return head.path("call").asText();
    }

    public JsonNode get(String key) {
        return head.path(key);
    }

    /** Reads the head as a record. */
    public <R extends Record> R as(Class<R> type) {
        try {
            return Json.MAPPER.treeToValue(head, type);
        } catch (JsonProcessingException e) {
            throw new InvalidInputException(Json.problem(e));
        }
    }

    /** Copies one of the arrays, which Python has given the right shape. */
    void copy(int index, double[] into) {
        double[] values = arrays.get(index).values();
        System.arraycopy(values, 0, into, 0, values.length);
    }
}
