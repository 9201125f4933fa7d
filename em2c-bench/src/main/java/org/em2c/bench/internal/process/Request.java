package org.em2c.bench.internal.process;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import org.em2c.api.Points;
import org.em2c.core.internal.text.Digits;
import org.jspecify.annotations.Nullable;

/**
 * Points to evaluate, and where the answers go.
 *
 * @param gradient null if only the density is asked for
 */
record Request(Points points, double[] logDensity, @Nullable Points gradient) {
    /** The longest number, -2.2250738585072014E-308, and a separator. The header is no longer. */
    private static final int NUMBER_BYTES = 25;

    int size() {
        return points.size();
    }

    /** Returns how many numbers each line of the reply has. */
    int width() {
        return gradient == null ? 1 : 1 + points.dimension();
    }

    String header() {
        return (gradient == null ? "density " : "gradient ") + size();
    }

    long mostBytes() {
        return (1L + points.values().length) * NUMBER_BYTES;
    }

    /** Sends the request, one bufferful at a time. */
    void write(OutputStream out, byte[] buffer) throws IOException {
        int at = put(header(), '\n', buffer, 0);
        for (int i = 0; i < size(); i++) {
            for (int j = 0; j < points.dimension(); j++) {
                if (at + NUMBER_BYTES > buffer.length) {
                    out.write(buffer, 0, at);
                    at = 0;
                }
                at = put(Digits.exact(points.get(i, j)), j + 1 < points.dimension() ? ' ' : '\n', buffer, at);
            }
        }
        out.write(buffer, 0, at);
        out.flush();
    }

    /** Stores a number of the reply. */
    void set(int line, int column, double value) {
        if (column == 0) logDensity[line] = value;
        else requireNonNull(gradient).set(line, column - 1, value);
    }

    private static int put(String text, char separator, byte[] buffer, int at) {
        for (int c = 0; c < text.length(); c++) buffer[at + c] = (byte) text.charAt(c);
        buffer[at + text.length()] = (byte) separator;
        return at + text.length() + 1;
    }
}
