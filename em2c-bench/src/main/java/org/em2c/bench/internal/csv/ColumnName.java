package org.em2c.bench.internal.csv;

import static java.util.stream.Collectors.joining;

import java.text.Normalizer;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A column's name, taken apart. An entry of an array may be spelt {@code m[2,1]}, {@code m[2][1]}, as Stan's
 * {@code m.2.1}, or as the {@code m.2.1.} that R makes of the first.
 *
 * @param base the name without its indices, in letters, digits and single underscores
 * @param indices the entry's indices, none for a scalar
 */
record ColumnName(String base, List<Integer> indices) {
    private static final Pattern ENTRY =
            Pattern.compile("(.+?)((?:\\[ *\\d{1,9} *(?:, *\\d{1,9} *){0,15}]){1,16}|(?:\\.\\d{1,9}){1,16}\\.?)");

    private static final Pattern DIGITS = Pattern.compile("\\d+");
    private static final Pattern NEGATIVE_INDEX = Pattern.compile("([\\[,]) *-(?=\\d)");
    private static final Pattern NO_WORD = Pattern.compile("[^\\p{L}\\p{Nd}]+");

    /** Longer than the digits of any index. */
    private static final int PADDED_DIGITS = 12;

    static ColumnName of(String name) {
        Matcher entry = ENTRY.matcher(name);
        if (!entry.matches()) return new ColumnName(identifier(name), List.of());
        return new ColumnName(
                identifier(entry.group(1)),
                DIGITS.matcher(entry.group(2))
                        .results()
                        .map(digits -> Integer.valueOf(digits.group()))
                        .toList());
    }

    /** Returns the base and the indices, joined by a separator. */
    String joined(String separator) {
        return base + indices.stream().map(index -> separator + index).collect(joining());
    }

    private static String identifier(String text) {
        String words = NO_WORD.matcher(NEGATIVE_INDEX.matcher(text).replaceAll("$1minus"))
                .replaceAll(" ")
                .strip();
        String joined = words.replace(' ', '_');
        return !joined.isEmpty() && Character.isLetter(joined.codePointAt(0)) ? joined : "x" + joined;
    }

    /** Returns a key that orders names alphabetically, whatever their spelling, and puts x2 before x10. */
    static String sortKey(String name) {
        return DIGITS.matcher(of(name).joined("_"))
                .replaceAll(digits ->
                        "0".repeat(Math.max(0, PADDED_DIGITS - digits.group().length())) + digits.group());
    }

    /** Returns a text with each accented letter as one character, where macOS may have saved it as two. */
    static String composed(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFC);
    }
}
