package org.em2c.bench.internal.csv;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the rows of a Stan file that are no draws, from its comments. They are the rows just before "Adaptation
 * terminated", or else as many as the settings say. The files of several chains may be joined end to end.
 */
final class StanWarmUp {
    private static final Pattern COMMENT = Pattern.compile("[\\s\"]*#");
    private static final Pattern SETTING = Pattern.compile("[\\s\"]*#\\s*(\\w+)\\s*=\\s*(\\w{1,18})\\b");
    private static final Pattern EMPTY = Pattern.compile("[\\s\",;]*");
    private static final Pattern NAME = Pattern.compile("[\\s\",;]*\\p{L}");
    private static final String LOG_DENSITY = "lp__";
    private static final String ADAPTED = "Adaptation terminated";

    private final BitSet lines = new BitSet();
    private final Map<String, String> settings = new HashMap<>();

    /** The rows since the last header or comment. */
    private final BitSet run = new BitSet();

    /** How many more rows the settings say are no draws. */
    private long pending;

    private final Predicate<String> isHeader;

    private StanWarmUp(Predicate<String> isHeader) {
        this.isHeader = isHeader;
    }

    /** Returns the numbers, from 1, of the lines that hold such rows. */
    static BitSet lines(String text) {
        Optional<Predicate<String>> isHeader = headerTest(text);
        if (isHeader.isEmpty()) return new BitSet();
        StanWarmUp warmUp = new StanWarmUp(isHeader.get());
        int number = 0;
        for (String line : (Iterable<String>) text.lines()::iterator) warmUp.read(line, ++number);
        return warmUp.lines;
    }

    /** A file is Stan's if it has the column lp__, or has lost that column but kept its comments. */
    private static Optional<Predicate<String>> headerTest(String text) {
        if (text.contains(LOG_DENSITY)) return Optional.of(line -> line.contains(LOG_DENSITY));
        if (!text.contains(ADAPTED) && !text.contains("save_warmup")) return Optional.empty();
        return text.lines()
                .filter(line -> NAME.matcher(line).lookingAt())
                .findFirst()
                .map(Predicate::isEqual);
    }

    private void read(String line, int number) {
        if (COMMENT.matcher(line).lookingAt()) {
            Matcher setting = SETTING.matcher(line);
            if (setting.lookingAt()) settings.put(setting.group(1), setting.group(2));
            if (line.contains(ADAPTED)) {
                lines.or(run);
                pending = 0;
            }
            run.clear();
        } else if (isHeader.test(line)) {
            pending = declared();
            settings.clear();
            run.clear();
        } else if (!EMPTY.matcher(line).matches()) {
            run.set(number);
            if (pending-- > 0) lines.set(number);
        }
    }

    /** CmdStan and rstan name these settings differently. The first row of a variational fit is its mean. */
    private long declared() {
        if (is("method", "variational")) return 1;
        boolean saved = is("save_warmup", "1") || is("save_warmup", "true");
        if (!saved || is("algorithm", "fixed_param") || is("sampler_t", "Fixed_param")) return 0;
        long thin = Math.max(1, count("thin"));
        return (Math.max(count("num_warmup"), count("warmup")) + thin - 1) / thin;
    }

    private boolean is(String key, String value) {
        return value.equalsIgnoreCase(settings.get(key));
    }

    private long count(String key) {
        String value = settings.getOrDefault(key, "");
        return value.matches("\\d+") ? Long.parseLong(value) : 0;
    }
}
