package org.em2c.core.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.em2c.api.InvalidInputException;
import org.em2c.core.internal.text.Nearest;

/**
 * One line of a prior, such as {@code a, b ~ normal(0, 1)}.
 *
 * @param names the coordinates, or {@link #REST}
 */
record Statement(List<String> names, String family, List<Double> arguments) {
    /** Stands for every coordinate that no other statement names. */
    static final String REST = "others";

    static final String DIRICHLET = "dirichlet";

    private static final Pattern FORM = Pattern.compile("([^~]+)~\\s*([\\w-]+)\\s*\\(([^()]*)\\)\\s*;?\\s*");

    /** A comma that is not inside the brackets of a name such as {@code m[1,2]}. */
    private static final Pattern BETWEEN_NAMES = Pattern.compile(",(?![^\\[]*])");

    /**
     * A family of distributions, with the parameters that Stan gives it.
     *
     * @param parameters their names. A plus sign marks one that must be positive
     */
    private record Family(String name, List<String> parameters, Function<double[], Distribution> make) {}

    private static final List<Family> FAMILIES = List.of(
            new Family("normal", List.of("mean", "+sd"), a -> Distribution.normal(a[0], a[1])),
            new Family("uniform", List.of("low", "high"), a -> Distribution.uniform(a[0], a[1])),
            new Family("loguniform", List.of("+low", "+high"), a -> Distribution.logUniform(a[0], a[1])),
            new Family(
                    "lognormal", List.of("mean of the log", "+sd of the log"), a -> Distribution.logNormal(a[0], a[1])),
            new Family("exponential", List.of("+rate"), a -> Distribution.gamma(1, a[0])),
            new Family("gamma", List.of("+shape", "+rate"), a -> Distribution.gamma(a[0], a[1])),
            new Family("inv_gamma", List.of("+shape", "+scale"), a -> Distribution.inverseGamma(a[0], a[1])),
            new Family("beta", List.of("+a", "+b"), a -> Distribution.beta(a[0], a[1])),
            new Family("cauchy", List.of("location", "+scale"), a -> Distribution.student(1, a[0], a[1])),
            new Family(
                    "student_t",
                    List.of("+degrees", "location", "+scale"),
                    a -> Distribution.student(a[0], a[1], a[2])),
            new Family("laplace", List.of("location", "+scale"), a -> Distribution.laplace(a[0], a[1])));

    static Statement parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new InvalidInputException("must read like \"mu ~ normal(0, 5)\", not '" + Nearest.brief(text)
                    + "'. Inside square brackets, YAML needs quotes around each statement");
        }
        return new Statement(
                BETWEEN_NAMES.splitAsStream(parts.group(1)).map(String::strip).toList(),
                parts.group(2).toLowerCase(Locale.ROOT).replace('-', '_'),
                Arrays.stream(parts.group(3).split(",", -1))
                        .map(Statement::number)
                        .toList());
    }

    private static double number(String text) {
        try {
            double value = Double.parseDouble(text);
            if (Double.isFinite(value)) return value;
        } catch (NumberFormatException e) {
            // Reported below, as an infinite one is.
        }
        throw new InvalidInputException("needs a finite number in place of '" + Nearest.brief(text.strip()) + "'");
    }

    /** Returns the distribution of each of its coordinates. A Dirichlet has none. */
    Distribution distribution() {
        Family found = FAMILIES.stream()
                .filter(candidate -> candidate.name.equals(family))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(Nearest.unknown(
                                "distribution",
                                family,
                                FAMILIES.stream().map(Family::name).toList())
                        + ", " + DIRICHLET));
        String form = family + "(" + String.join(", ", found.parameters).replace("+", "") + ")";
        if (arguments.size() != found.parameters.size()) throw new InvalidInputException("must have the form " + form);
        for (int a = 0; a < arguments.size(); a++) {
            String parameter = found.parameters.get(a);
            if (parameter.startsWith("+") && !(arguments.get(a) > 0))
                throw new InvalidInputException("the " + parameter.substring(1) + " of " + form + " must be positive");
        }
        Distribution distribution = found.make.apply(
                arguments.stream().mapToDouble(Double::doubleValue).toArray());
        if (!(distribution.support().width() > 0)) throw new InvalidInputException(form + " needs low below high");
        return distribution;
    }

    /** Returns whether another statement gives the same distribution. */
    boolean agreesWith(Statement other) {
        return family.equals(other.family) && arguments.equals(other.arguments);
    }
}
