package org.em2c.core.internal.text;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.StringJoiner;

/** Numbers as text, the same in every locale and on every JDK. */
public final class Digits {
    private Digits() {}

    /** Returns the shortest text that reads back as the same number. */
    public static String exact(double value) {
        return NumberOutput.toString(value, true);
    }

    /** Returns a number to so many significant digits, without an exponent between 1e-4 and 1e9. */
    public static String significant(double value, int digits) {
        if (!Double.isFinite(value)) return Double.toString(value);
        BigDecimal rounded = new BigDecimal(value).round(new MathContext(digits));
        return value == 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e9)
                ? rounded.toPlainString()
                : rounded.stripTrailingZeros().toString().replace("E+", "e").replace('E', 'e');
    }

    /** Returns a count with commas between the thousands. */
    public static String count(long value) {
        StringBuilder text = new StringBuilder(Long.toString(value));
        for (int at = text.length() - 3; at > (value < 0 ? 1 : 0); at -= 3) text.insert(at, ',');
        return text.toString();
    }

    /** Returns, for example, "1 run" or "2,000 runs". */
    public static String count(long value, String noun) {
        return count(value) + " " + noun + (value == 1 ? "" : "s");
    }

    /** Returns a whole number as a count, and any other to three digits. */
    public static String statistic(double value) {
        return value == Math.rint(value) ? count((long) value) : significant(value, 3);
    }

    /** Returns the first coordinates of a point, for a message. */
    public static String point(double[] point) {
        StringJoiner text = new StringJoiner(", ", "(", point.length > 12 ? ", ...)" : ")");
        for (int j = 0; j < Math.min(12, point.length); j++) text.add(exact(point[j]));
        return text.toString();
    }
}
