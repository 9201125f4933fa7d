package org.em2c.bench.internal.python;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.em2c.api.InvalidInputException;
import org.em2c.api.SamplingException;

/** The conversation with one Python process. Calls nest: while Python waits for a callback, it answers other calls. */
final class Link implements Interpreter {
    private final Wire wire;
    private final Supplier<String> obituary;

    /** Held from a message to the one that answers it. It is fair, so that progress gets through. */
    private final Lock exchanging = new ReentrantLock(true);

    /** Held for the whole of a call with callbacks, so that two never interleave. Evaluations may pass in between. */
    private final Lock conversing = new ReentrantLock(true);

    private volatile boolean broken;

    /** Takes what to say if the process goes away. */
    Link(InputStream in, OutputStream out, Supplier<String> obituary) {
        wire = new Wire(in, out);
        this.obituary = obituary;
    }

    boolean isBroken() {
        return broken;
    }

    @Override
    public Message call(Message request) {
        return checked(exchange(request));
    }

    @Override
    public Message call(Message request, UnaryOperator<Message> callbacks) {
        conversing.lock();
        try {
            Message next = exchange(request);
            while (!next.name().isEmpty()) next = exchange(answer(next, callbacks));
            return checked(next);
        } finally {
            conversing.unlock();
        }
    }

    private Message answer(Message callback, UnaryOperator<Message> callbacks) {
        try {
            return callbacks.apply(callback);
        } catch (RuntimeException | Error e) {
            // Python unwinds its call. Even if its code catches that, it is told the same until it has returned.
            Message next;
            do {
                next = exchange(Message.reply().with("error", String.valueOf(e.getMessage())));
            } while (!next.name().isEmpty());
            throw e;
        }
    }

    /** Sends a message, and returns the next one from Python. */
    Message exchange(Message message) {
        exchanging.lock();
        try {
            wire.write(message);
            return wire.read();
        } catch (IOException e) {
            broken = true;
            throw new SamplingException(obituary.get());
        } finally {
            exchanging.unlock();
        }
    }

    private static Message checked(Message reply) {
        if (!reply.head().has("error")) return reply;
        String error = reply.get("error").asText();
        throw reply.get("input").asBoolean() ? new InvalidInputException(error) : new SamplingException(error);
    }
}
