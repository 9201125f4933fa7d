package org.em2c.core.internal.probe;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.em2c.api.ExactDraws;
import org.em2c.api.KnownLogZ;
import org.em2c.api.KnownPrior;
import org.em2c.api.Points;
import org.em2c.api.Target;
import org.em2c.core.internal.space.Space;

/** Looks, after a run, for what in the target itself makes the result wrong or the sampler struggle. */
public final class Causes {
    /** The probes may cost this share of what the run spent, or {@link #LEAST_ALLOWANCE} if that is more. */
    private static final double ALLOWANCE = 0.05;

    private static final long LEAST_ALLOWANCE = 500;

    private static final Pattern BUDGET_ADVICE = Pattern.compile("(?<=[.]) [^.]*(larger|[Rr]aise the) budget[^.]*[.]");

    private Causes() {}

    /**
     * Returns a warning for each cause.
     *
     * @param evaluate gives the log density at points that the run has visited, and fails the run if the target fails
     * @param draws equally weighted draws on the unbounded scale
     * @param troubled whether the run has shown a symptom, which makes it worth looking further
     */
    public static List<String> find(
            Target target,
            Function<Points, double[]> evaluate,
            Space space,
            Sentinels sentinels,
            Points draws,
            long spent,
            boolean troubled) {
        Probe probe = new Probe(target, space, sentinels, Math.max(LEAST_ALLOWANCE, (long) (ALLOWANCE * spent)));
        Precision precision = new Precision(evaluate, probe, space, draws);
        Optional<String> inexact = precision.noise().or(precision::floor).or(() -> precision.rounding(troubled));
        boolean proper = target instanceof KnownLogZ || target instanceof ExactDraws || target instanceof KnownPrior;
        List<String> causes =
                new ArrayList<>(new Tails(probe, space, draws).warnings(proper, troubled, inexact.isEmpty()));
        // Draws that have run far along an improper ridge lose digits, which is then no cause of its own.
        if (causes.isEmpty() && inexact.isEmpty() && troubled) inexact = precision.roughness();
        // A coordinate that is pressed against its bound is unresolved too, which is then no cause of its own.
        if (causes.isEmpty() && inexact.isEmpty()) precision.narrowness().ifPresent(causes::add);
        inexact.ifPresent(causes::add);
        return causes;
    }

    /** Returns a warning without any later sentence that asks for a larger budget, which mends none of these causes. */
    public static String withoutBudgetAdvice(String warning) {
        return BUDGET_ADVICE.matcher(warning).replaceAll("");
    }
}
