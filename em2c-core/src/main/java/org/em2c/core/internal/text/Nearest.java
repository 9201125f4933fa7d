package org.em2c.core.internal.text;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.em2c.api.InvalidInputException;

/** Words the error for a name that is not known. */
public final class Nearest {
    private static final int LONGEST = 60;
    private static final Pattern GUESS = Pattern.compile("'([^']{1,63})'\\. (Did you mean '([^']+)'\\?)");

    /** A name is no slip for one that differs in a larger share of its letters. */
    private static final double FAR = 0.45;

    private Nearest() {}

    /** Returns, for example, "unknown kernel 'mla'. Did you mean 'mala'? Valid: hmc, mala, rw". */
    public static String unknown(String what, String name, Collection<String> valid) {
        String shown = brief(name);
        String lower = shown.toLowerCase(Locale.ROOT);
        return "unknown " + what + " '" + shown + "'. "
                + valid.stream()
                        .min(Comparator.comparingDouble(other -> distance(lower, other.toLowerCase(Locale.ROOT))))
                        .map(nearest -> "Did you mean '" + nearest + "'? Valid: " + String.join(", ", valid))
                        .orElse("There are none here");
    }

    /** Returns such a message with advice in place of its guess, if that is far off, and else at its end. */
    public static String withAdvice(String message, String advice) {
        Matcher guess = GUESS.matcher(message);
        return guess.find() && distance(guess.group(1).toLowerCase(Locale.ROOT), guess.group(3)) > FAR
                ? message.substring(0, guess.start(2)) + advice + "." + message.substring(guess.end(2))
                : message + ". " + advice;
    }

    /** Returns the constant that a name spells in any letter case, or throws {@link InvalidInputException}. */
    public static <E extends Enum<E>> E constant(String what, String name, E[] constants) {
        return Arrays.stream(constants)
                .filter(constant -> constant.toString().equalsIgnoreCase(name.strip()))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(unknown(
                        what, name, Arrays.stream(constants).map(E::toString).toList())));
    }

    /** Cuts a user's text to a length that suits a message. */
    public static String brief(String text) {
        return text.length() > LONGEST ? text.substring(0, LONGEST) + "..." : text;
    }

    /** Edits, with swaps of neighbours, over the longer length. A name that holds the other counts as nearer. */
    private static double distance(String a, String b) {
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                int best = Math.max(i, j);
                if (i > 0 && j > 0) {
                    best = Math.min(
                            edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1),
                            1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
                }
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1))
                    best = Math.min(best, edits[i - 2][j - 2] + 1);
                edits[i][j] = best;
            }
        }
        double share = (double) edits[a.length()][b.length()] / Math.max(1, Math.max(a.length(), b.length()));
        return a.contains(b) || b.contains(a) ? share * 0.75 : share;
    }
}
