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
 * @param derived null if the target has no derived quantities
 */
record Request(
        Points points,
        double[] logDensity,
        @Nullable Points gradient,
        @Nullable Points derived) {
    /** The longest number, -2.2250738585072014E-308, and a separator. The header is no longer. */
    private static final int NUMBER_BYTES = 25;

    /** Returns a request of the same kind for other points, with arrays of its own. */
    Request at(Points other) {
        return new Request(
                other,
                new double[other.size()],
                gradient == null ? null : new Points(other.dimension(), other.size()),
                derived == null ? null : new Points(derived.dimension(), other.size()));
    }

    int size() {
        return points.size();
    }

    /** Returns how many numbers each line of the reply has. */
    int width() {
        return 1 + slopes() + (derived == null ? 0 : derived.dimension());
    }

    /** Says what each line of the reply holds. */
    String lineFormat() {
        if (width() == 1) return "the log density alone";
        return "the log density" + (gradient == null ? "" : " and then its derivatives")
                + (derived == null ? "" : " and then those in `derived`") + ", " + width() + " numbers in all";
    }

    private int slopes() {
        return gradient == null ? 0 : points.dimension();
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
        else if (column <= slopes()) requireNonNull(gradient).set(line, column - 1, value);
        else requireNonNull(derived).set(line, column - 1 - slopes(), value);
    }

    /** Fills in a line that has nothing but a density of zero. */
    void leaveOutRest(int line) {
        for (int column = 1; column < width(); column++) set(line, column, column <= slopes() ? 0 : Double.NaN);
    }

    private static int put(String text, char separator, byte[] buffer, int at) {
        for (int c = 0; c < text.length(); c++) buffer[at + c] = (byte) text.charAt(c);
        buffer[at + text.length()] = (byte) separator;
        return at + text.length() + 1;
    }
}
