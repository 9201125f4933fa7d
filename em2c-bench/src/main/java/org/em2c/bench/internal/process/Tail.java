package org.em2c.bench.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.regex.Pattern;

/** The end of what a process has printed on one stream, in bounded memory. */
final class Tail {
    private static final int MOST_LINES = 12;
    private static final int LONGEST_LINE = 300;
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}&&[^\\t]]");

    private final String stream;
    private final byte[] ring = new byte[4096];
    private long total;

    Tail(String stream) {
        this.stream = stream;
    }

    synchronized void add(byte[] bytes, int count) {
        for (int at = Math.max(0, count - ring.length); at < count; at++)
            ring[(int) (total++ % ring.length)] = bytes[at];
    }

    /** Returns the last lines for a message, each after a line break and the name of the stream. */
    synchronized String lines() {
        byte[] kept = new byte[(int) Math.min(total, ring.length)];
        for (int at = 0; at < kept.length; at++) kept[at] = ring[(int) ((total - kept.length + at) % ring.length)];
        List<String> lines =
                new String(kept, UTF_8).lines().filter(line -> !line.isBlank()).toList();
        return lines.stream()
                .skip(Math.max(0, lines.size() - MOST_LINES))
                .map(line -> line.length() > LONGEST_LINE
                        ? line.substring(0, LONGEST_LINE / 2) + " ... "
                                + line.substring(line.length() - LONGEST_LINE / 2)
                        : line)
                .map(line -> "\n  " + stream + "| " + printable(line))
                .collect(joining());
    }

    /** Replaces what a terminal would obey or hide. */
    static String printable(String text) {
        return UNPRINTABLE.matcher(text).replaceAll("?");
    }
}
