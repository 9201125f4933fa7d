package org.em2c.bench.internal.process;

import static java.util.Objects.requireNonNull;

import org.em2c.core.internal.probe.Sentinels;
import org.em2c.core.internal.text.Nearest;
import org.jspecify.annotations.Nullable;

/** Reads replies from bytes that arrive in pieces of any size. Blank lines are skipped. */
final class ReplyParser {
    /** Enough for any double with all its decimals. */
    private static final int LONGEST_WORD = 1500;

    private final char[] word = new char[LONGEST_WORD];
    private int length;
    private int column;
    private int lines;
    private @Nullable Request request;
    private boolean surplus;

    /** Output that breaks the protocol. The message goes on from the name of the process. */
    static final class BadReplyException extends Exception {
        private static final long serialVersionUID = 1;

        BadReplyException(String message) {
            super(message);
        }
    }

    /** Begins the reply to a request. */
    void expect(Request next) {
        request = next;
        lines = 0;
    }

    /** Returns how many lines of the reply are whole. */
    int lines() {
        return lines;
    }

    boolean isComplete() {
        return request == null || lines == request.size();
    }

    /** Returns whether a number has come that no request asked for. */
    boolean hasSurplus() {
        return surplus;
    }

    void read(byte[] bytes, int count) throws BadReplyException {
        for (int at = 0; at < count; at++) {
            int c = bytes[at] & 0xff;
            if (c == ' ' || c == '\n' || c == '\r' || c == '\t') {
                if (length > 0) endWord();
                if (c == '\n' && column > 0) endLine(requireNonNull(request));
            } else {
                if (length == LONGEST_WORD) throw notANumber();
                word[length++] = (char) c;
            }
        }
    }

    private void endWord() throws BadReplyException {
        double value;
        try {
            value = Spellings.parse(word, length);
        } catch (NumberFormatException e) {
            throw notANumber();
        }
        length = 0;
        if (request == null || isComplete()) {
            surplus = true;
            throw new BadReplyException(
                    "printed more lines than it was asked for, so its answers cannot be matched to their points. Print one line for each point, and send all else to stderr");
        }
        if (column < request.width()) request.set(lines, column, value);
        if (column < Integer.MAX_VALUE) column++;
    }

    private void endLine(Request asked) throws BadReplyException {
        if (column == 1 && isZero(asked.logDensity()[lines])) {
            // There is nothing else to speak of, so the program may leave it out.
            asked.leaveOutRest(lines);
            column = asked.width();
        }
        if (column != asked.width()) {
            throw new BadReplyException(
                    "printed " + column + (column == 1 ? " number" : " numbers") + " on line " + (lines + 1)
                            + " of its reply to `" + asked.header() + "`. Each line must hold " + asked.lineFormat());
        }
        column = 0;
        lines++;
    }

    private static boolean isZero(double logDensity) {
        return !Double.isFinite(logDensity) || Sentinels.withoutSurvey().includes(logDensity);
    }

    private BadReplyException notANumber() {
        return new BadReplyException(
                "printed '" + Nearest.brief(Tail.printable(Spellings.text(word, length)))
                        + "' where a number was due. Its stdout must hold nothing but replies, with decimal points and with spaces between the numbers; send all else to stderr");
    }
}
