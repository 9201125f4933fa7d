package org.em2c.bench.internal.python;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.em2c.api.Points;
import org.em2c.core.internal.spec.Json;

/**
 * Messages as bytes, all little-endian: the length of the front; the front, which is the number of arrays, the points
 * and the dimension of each, and the head as JSON unless it is empty; and the doubles of each array, coordinate by
 * coordinate. The other half is {@code em2c/_wire.py}.
 */
final class Wire {

    private static final int SHAPE_BYTES = 2 * Integer.BYTES;
    private static final int BUFFER_BYTES = 1 << 16;

    private final DataInputStream in;
    private final OutputStream out;
    private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES).order(ByteOrder.LITTLE_ENDIAN);

    /** The last head that was written, and its JSON. A run repeats one call many times. */
    private ObjectNode lastHead = Json.MAPPER.createObjectNode();

    private byte[] lastJson = {};

    Wire(InputStream in, OutputStream out) {
        this.in = new DataInputStream(new BufferedInputStream(in, BUFFER_BYTES));
        this.out = out;
    }

    void write(Message message) throws IOException {
        if (!message.head().equals(lastHead)) {
            lastHead = message.head().deepCopy();
            lastJson = Json.MAPPER.writeValueAsBytes(lastHead);
        }
        byte[] head = lastJson;
        int count = message.arrays().size();
        buffer.clear().putInt(Integer.BYTES + count * SHAPE_BYTES + head.length).putInt(count);
        for (Points array : message.arrays()) buffer.putInt(array.size()).putInt(array.dimension());
        if (head.length <= buffer.remaining()) {
            buffer.put(head);
        } else {
            drain();
            out.write(head);
        }
        for (Points array : message.arrays()) put(array.values());
        drain();
        out.flush();
    }

    private void put(double[] values) throws IOException {
        for (int at = 0; at < values.length; ) {
            if (buffer.remaining() < Double.BYTES) drain();
            int count = Math.min(values.length - at, buffer.remaining() / Double.BYTES);
            buffer.asDoubleBuffer().put(values, at, count);
            buffer.position(buffer.position() + count * Double.BYTES);
            at += count;
        }
    }

    private void drain() throws IOException {
        out.write(buffer.array(), 0, buffer.position());
        buffer.clear();
    }

    /** Throws {@link EOFException} if the other side has gone. */
    Message read() throws IOException {
        fill(2 * Integer.BYTES);
        int front = buffer.getInt();
        int count = buffer.getInt();
        byte[] head = new byte[front - Integer.BYTES - count * SHAPE_BYTES];
        fill(count * SHAPE_BYTES);
        List<Points> arrays = new ArrayList<>();
        for (int a = 0; a < count; a++) {
            int size = buffer.getInt();
            arrays.add(new Points(buffer.getInt(), size));
        }
        in.readFully(head);
        for (Points array : arrays) {
            double[] values = array.values();
            for (int at = 0; at < values.length; at += BUFFER_BYTES / Double.BYTES) {
                int part = Math.min(values.length - at, BUFFER_BYTES / Double.BYTES);
                fill(part * Double.BYTES);
                buffer.asDoubleBuffer().get(values, at, part);
            }
        }
        return new Message(
                head.length == 0 ? Json.MAPPER.createObjectNode() : (ObjectNode) Json.MAPPER.readTree(head), arrays);
    }

    private void fill(int bytes) throws IOException {
        in.readFully(buffer.clear().array(), 0, bytes);
    }
}
