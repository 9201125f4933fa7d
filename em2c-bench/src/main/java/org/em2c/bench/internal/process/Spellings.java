package org.em2c.bench.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberInput;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.regex.Pattern;

/** Reads a number as Python, R, Julia, C, Fortran, Java, Go, Rust, JavaScript, MATLAB or .NET prints it. */
final class Spellings {
    private static final Pattern INFINITY = Pattern.compile("[-+]?(inf(inity|16|32)?|1\\.#inf0*|∞)");
    private static final Pattern NAN =
            Pattern.compile("[-+]?([qs]?nan(q|s|16|32|\\(\\w*\\))?|na|1\\.#(ind|qnan|snan)0*)");
    /** Fortran's 1.5d-3 and Julia's 1.5f-3. */
    private static final Pattern OTHER_EXPONENT = Pattern.compile("[-+]?(\\d+(\\.\\d*)?|\\.\\d+)[def][-+]?\\d+");

    private static final Pattern HEXADECIMAL = Pattern.compile("[-+]?0x\\p{XDigit}+(\\.\\p{XDigit}*)?p[-+]?\\d+");

    private Spellings() {}

    /**
     * Reads a word that has one byte in each char.
     *
     * @throws NumberFormatException if it is no number
     */
    static double parse(char[] word, int length) {
        if (isPlain(word, length)) return NumberInput.parseDouble(word, 0, length, true);
        String text = text(word, length).toLowerCase(Locale.ROOT);
        if (INFINITY.matcher(text).matches())
            return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        if (NAN.matcher(text).matches()) return Double.NaN;
        if (OTHER_EXPONENT.matcher(text).matches())
            return Double.parseDouble(text.replace('d', 'e').replace('f', 'e'));
        if (HEXADECIMAL.matcher(text).matches()) return Double.parseDouble(text);
        throw new NumberFormatException(text);
    }

    /** Decodes such a word as UTF-8. */
    static String text(char[] word, int length) {
        return new String(new String(word, 0, length).getBytes(StandardCharsets.ISO_8859_1), UTF_8);
    }

    /** Returns whether a word has only the characters of a decimal number. The parser checks their order. */
    private static boolean isPlain(char[] word, int length) {
        for (int at = 0; at < length; at++) {
            char c = word[at];
            if ((c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E') return false;
        }
        return true;
    }
}
