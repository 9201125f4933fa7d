package org.em2c.bench.internal.table;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.result.DerivedEstimate;
import org.em2c.core.result.Estimates;
import org.em2c.core.result.Mode;

/** A run's estimates of each coordinate and each mode, as tables. */
public final class EstimateTables {
    /** A mode is placed by so many coordinates. */
    private static final int MODE_COORDINATES = 3;

    private EstimateTables() {}

    /** Returns a row for each of at most so many coordinates, and as many derived quantities. */
    public static TextTable coordinates(List<String> names, Estimates estimates, int most) {
        List<DerivedEstimate> derived = Objects.requireNonNullElse(estimates.derived(), List.of());
        boolean hasQuantiles = estimates.median() != null;
        List<List<String>> rows = Stream.concat(
                        IntStream.range(0, Math.min(most, names.size())).mapToObj(j -> coordinate(names, estimates, j)),
                        derived.stream().limit(most))
                .map(estimate -> row(estimate).subList(0, hasQuantiles ? 5 : 3))
                .toList();
        List<String> notes = new ArrayList<>();
        if (estimates.period() != null)
            notes.add("A periodic coordinate is summarised around its circle, so its interval may cross the bounds.");
        int hidden = names.size() + derived.size() - rows.size();
        if (hidden > 0) notes.add("result.json has " + hidden + " more.");
        List<String> header =
                List.of("coordinate", "mean", "sd", "median", "90% interval").subList(0, hasQuantiles ? 5 : 3);
        return new TextTable("", header, numeric(header), rows, notes);
    }

    private static DerivedEstimate coordinate(List<String> names, Estimates all, int j) {
        return new DerivedEstimate(
                names.get(j),
                all.mean()[j],
                all.sd()[j],
                all.meanError() == null ? Double.NaN : all.meanError()[j],
                all.median() == null ? Double.NaN : all.median()[j],
                all.q5() == null ? Double.NaN : all.q5()[j],
                all.q95() == null ? Double.NaN : all.q95()[j]);
    }

    private static List<String> row(DerivedEstimate estimate) {
        double precision = Math.min(estimate.sd(), Math.abs(estimate.q95() - estimate.q5())) / 10;
        return List.of(
                estimate.name(),
                Double.isNaN(estimate.meanError())
                        ? toPrecision(estimate.mean(), estimate.sd() / 10)
                        : withError(estimate.mean(), estimate.meanError()),
                Digits.significant(estimate.sd(), 3),
                quantile(estimate.median(), precision),
                quantile(estimate.q5(), precision) + " to " + quantile(estimate.q95(), precision));
    }

    /**
     * Returns a row for each of at most so many modes, if there are any, placed by the coordinates that part them most.
     */
    public static Optional<TextTable> modes(List<String> names, Estimates estimates, int most) {
        List<Mode> modes = estimates.modes();
        if (modes == null) return Optional.empty();
        List<Integer> shown = IntStream.range(0, names.size())
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -separation(modes, j)))
                .limit(MODE_COORDINATES)
                .sorted()
                .toList();
        List<List<String>> rows = IntStream.range(0, Math.min(most, modes.size()))
                .mapToObj(m -> Stream.concat(
                                Stream.of(
                                        String.valueOf(m + 1),
                                        toPrecision(modes.get(m).mass(), 0.01)),
                                shown.stream().map(j -> place(modes.get(m), j)))
                        .toList())
                .toList();
        List<String> header = Stream.concat(
                        Stream.of("mode", "mass"), shown.stream().map(names::get))
                .toList();
        String more =
                modes.size() > most ? " result.json has " + Digits.count(modes.size() - most, "more mode") + "." : "";
        return Optional.of(new TextTable(
                "",
                header,
                numeric(header),
                rows,
                List.of("Within each mode: the median, and the 90% interval." + more)));
    }

    private static String place(Mode mode, int j) {
        double precision = Math.abs(mode.q95()[j] - mode.q5()[j]) / 3;
        return quantile(mode.median()[j], precision) + " (" + quantile(mode.q5()[j], precision) + " to "
                + quantile(mode.q95()[j], precision) + ")";
    }

    /** Returns the range of the modes' medians over the sum of their widths. */
    private static double separation(List<Mode> modes, int j) {
        var medians = modes.stream().mapToDouble(mode -> mode.median()[j]).summaryStatistics();
        double widths = modes.stream()
                .mapToDouble(mode -> Math.abs(mode.q95()[j] - mode.q5()[j]))
                .sum();
        return widths > 0 ? (medians.getMax() - medians.getMin()) / widths : 0;
    }

    private static List<Boolean> numeric(List<String> header) {
        return IntStream.range(0, header.size()).mapToObj(column -> column > 0).toList();
    }

    /** Returns an estimate to the precision that its error allows, and that error. */
    public static String withError(double value, double error) {
        return toPrecision(value, error) + (error > 0 ? " +/- " + Digits.significant(error, 2) : "");
    }

    /** A quantile of a skewed coordinate may be far smaller than its spread, and keeps two digits all the same. */
    private static String quantile(double value, double precision) {
        return toPrecision(value, Math.min(precision, Math.abs(value)));
    }

    private static String toPrecision(double value, double error) {
        if (!(error > 0) || value == 0 || !Double.isFinite(value)) return Digits.significant(value, 6);
        return Digits.significant(value, (int)
                clamp(2 + Math.floor(StrictMath.log10(Math.abs(value))) - Math.floor(StrictMath.log10(error)), 1, 17));
    }
}
