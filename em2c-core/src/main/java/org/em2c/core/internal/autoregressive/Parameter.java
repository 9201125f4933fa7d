package org.em2c.core.internal.autoregressive;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * One number of a {@link ConditionalGaussian}, which it may not have yet.
 *
 * @param kind where it acts
 * @param factors the places that its monomial multiplies, ascending; for a slope, the parent
 */
record Parameter(Kind kind, List<Integer> factors) {
    static final Parameter INTERCEPT = of(Kind.SHIFT);

    enum Kind {
        SLOPE,
        SHIFT,
        LOG_SCALE,
        PULL,
        PRECISION,
        SKEW,
        TAIL
    }

    static Parameter of(Kind kind, int... factors) {
        return new Parameter(kind, Arrays.stream(factors).sorted().boxed().toList());
    }

    /** Returns the parameters that a law has, with the slopes of some parents. */
    static Set<Parameter> allOf(ConditionalGaussian law, int[] parents) {
        Set<Parameter> all = new LinkedHashSet<>(List.of(INTERCEPT));
        for (int q : parents) all.add(of(Kind.SLOPE, q));
        law.logScale().forEach(term -> all.add(of(Kind.LOG_SCALE, term.factors())));
        law.shift().forEach(term -> all.add(of(Kind.SHIFT, term.factors())));
        law.pull().forEach(term -> all.add(of(Kind.PULL, term.factors())));
        if (law.precision() > 0) all.add(of(Kind.PRECISION));
        if (law.skew() != 0) all.add(of(Kind.SKEW));
        if (law.tail() > 0) all.add(of(Kind.TAIL));
        return all;
    }

    /** Returns whether it cannot be negative. */
    boolean isPositive() {
        return kind == Kind.PRECISION || kind == Kind.TAIL;
    }

    /** Returns a law with this parameter changed, within its limits. */
    ConditionalGaussian changed(ConditionalGaussian law, double change) {
        if (change == 0) return law;
        return switch (kind) {
            case SLOPE -> {
                double[] slopes = law.slopes().clone();
                for (int a = 0; a < slopes.length; a++) slopes[a] += law.parent(a) == factors.get(0) ? change : 0;
                yield law.withMean(slopes, law.shift(), law.pull());
            }
            case SHIFT -> law.withMean(law.slopes(), changed(law.shift(), change), law.pull());
            case PULL -> law.withMean(law.slopes(), law.shift(), changed(law.pull(), change));
            case LOG_SCALE -> law.withScale(changed(law.logScale(), change), law.precision());
            case PRECISION -> law.withScale(law.logScale(), Math.max(0, law.precision() + change));
            case SKEW ->
                law.withShape(new ResidualMap(
                        clamp(law.skew() + change, -ResidualMap.MOST_SKEW, ResidualMap.MOST_SKEW), law.tail()));
            case TAIL -> {
                double tail = Math.min(ResidualMap.MOST_TAIL, law.tail() + change);
                yield law.withShape(new ResidualMap(law.skew(), tail < ResidualMap.LEAST_TAIL ? 0 : tail));
            }
        };
    }

    private List<ConditionalGaussian.Term> changed(List<ConditionalGaussian.Term> terms, double change) {
        List<ConditionalGaussian.Term> all = new ArrayList<>(terms);
        for (int t = 0; t < all.size(); t++) {
            ConditionalGaussian.Term term = all.get(t);
            if (!equals(of(kind, term.factors()))) continue;
            all.set(t, new ConditionalGaussian.Term(term.coefficient() + change, term.factors()));
            return all;
        }
        all.add(new ConditionalGaussian.Term(
                change, factors.stream().mapToInt(q -> q).toArray()));
        return all;
    }
}
