package org.em2c.bench.internal.csv;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.em2c.core.internal.text.Digits;

/** Reads the numbers of one file, and sees that they agree on the decimal mark. */
final class Decimals {
    private static final Pattern MISSING =
            Pattern.compile("[-+]?(na|n/a|nan|inf|infinity|null|none)|#.*", Pattern.CASE_INSENSITIVE);
    private static final Pattern THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2},\\d{3}");

    private static final Pattern WHOLE = Pattern.compile("([-+]?)0*([1-9]\\d*)(\\.0*)?");
    private static final Pattern SPOILT_NUMBER =
            Pattern.compile("['(]?[-+−]?\\p{Sc}? ?[-+−]?[.,]?\\d[\\d.,' \u202f_]*([eEdD][-+]?\\d+)? ?[-%)\\p{Sc}]?");

    private final CsvFile file;
    private long pointLine;
    private long commaLine;
    private String firstComma = "";
    private boolean commaIsDecimal;

    Decimals(CsvFile file) {
        this.file = file;
        commaIsDecimal = file.separator() == ';';
    }

    /** Returns whether a cell is a decimal number. {@link Double#parseDouble} alone would also take 1d and 0x1p3. */
    static boolean isNumber(String cell) {
        int start = afterSign(cell, 0);
        int end = afterDigits(cell, start);
        int digits = end - start;
        if (isOneOf(cell, end, ".,")) {
            start = end + 1;
            end = afterDigits(cell, start);
            digits += end - start;
        }
        if (isOneOf(cell, end, "eE")) {
            start = afterSign(cell, end + 1);
            end = afterDigits(cell, start);
            if (end == start) return false;
        }
        return digits > 0 && end == cell.length();
    }

    static boolean isInteger(String cell) {
        return isNumber(cell) && afterDigits(cell, afterSign(cell, 0)) == cell.length();
    }

    /** Returns whether a cell is one of the words that programs write in place of a number. */
    static boolean isMissing(String cell) {
        return MISSING.matcher(cell).matches();
    }

    /** Returns whether a cell stands in place of a label. "None" is as often a category's name. */
    static boolean isMissingLabel(String cell) {
        return cell.isEmpty() || (isMissing(cell) && !cell.equalsIgnoreCase("none"));
    }

    /** Returns whether a cell is text, and not a number that is missing or badly written, such as 1,234.5 or 12%. */
    static boolean isWord(String cell) {
        return !cell.isEmpty()
                && !isMissing(cell)
                && !SPOILT_NUMBER.matcher(cell).matches();
    }

    /** Returns one spelling for all numbers of one value. Whole numbers keep all their digits. */
    static String canonical(String number) {
        String plain = number.replace(',', '.').replace('−', '-');
        Matcher whole = WHOLE.matcher(plain);
        return whole.matches()
                ? whole.group(1).replace("+", "") + whole.group(2)
                : withoutPointZero(Double.parseDouble(plain));
    }

    private static String withoutPointZero(double value) {
        return value == Math.rint(value) && Math.abs(value) < 1e15 ? Long.toString((long) value) : Digits.exact(value);
    }

    double parse(CsvFile.Row row, int column) {
        String cell = row.cell(column);
        double value =
                isNumber(cell) ? Double.parseDouble(cell.replace(',', '.').replace('−', '-')) : Double.NaN;
        if (!Double.isFinite(value)) {
            String shown = cell.length() > 40 ? cell.substring(0, 40) + "…" : cell;
            throw file.problem(
                    row.line(),
                    "column " + (column + 1) + (cell.isEmpty() ? " is empty" : " holds '" + shown + "'")
                            + ", where a finite number such as -1234.5 is needed. Mend or remove the row, or the column");
        }
        if (pointLine == 0 && cell.indexOf('.') >= 0) pointLine = row.line();
        if (cell.indexOf(',') >= 0) {
            if (commaLine == 0) {
                commaLine = row.line();
                firstComma = cell;
            }
            commaIsDecimal = commaIsDecimal || !THOUSANDS.matcher(cell).matches();
        }
        return value;
    }

    /** Refuses the numbers read so far if a comma or a point in them could be grouping thousands. */
    void checkMarks() {
        if (commaLine > 0 && pointLine > 0) {
            throw file.problem(
                    commaLine,
                    "'" + firstComma + "' has a comma, but a number on line " + pointLine
                            + " has a point. Use one decimal mark, and no thousands separator");
        }
        if (commaLine > 0 && !commaIsDecimal) {
            throw file.problem(
                    commaLine,
                    "the comma in '" + firstComma
                            + "' could mark decimals or thousands. Use a decimal point, and no thousands separator");
        }
    }

    private static int afterSign(String cell, int at) {
        return isOneOf(cell, at, "-+−") ? at + 1 : at;
    }

    private static int afterDigits(String cell, int from) {
        int at = from;
        while (at < cell.length() && cell.charAt(at) >= '0' && cell.charAt(at) <= '9') at++;
        return at;
    }

    private static boolean isOneOf(String cell, int at, String characters) {
        return at < cell.length() && characters.indexOf(cell.charAt(at)) >= 0;
    }
}
