package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Limits;
import org.em2c.api.Numbers;
import org.em2c.api.Setting;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;
import org.jspecify.annotations.Nullable;

/** Any Gaussian mixture, written out in a spec. */
public record GivenMixture(
        @Setting(help = "The mean of each component.") List<Numbers> means,

        @Setting(help = "The weight of each component; they need not sum to 1. Equal if not given.", above = 0)
        @Nullable
        List<Double> weights,

        @Setting(help = "The covariance matrix of each component, as a list of rows.") @Nullable
        List<List<Numbers>> covariances,

        @Setting(
                help =
                        "In place of covariances: each component's standard deviation, or one for each coordinate. 1 if neither is given.",
                above = 0)
        @Nullable
        List<Numbers> sds,

        @Setting(
                help = "The target is the product of so many copies of the mixture.",
                byDefault = "1",
                min = 1,
                max = Limits.DIMENSION)
        int copies)
        implements TargetSource {

    @Override
    public Target open() {
        if (means.isEmpty()) throw new InvalidInputException("means", "needs at least one component");
        if (covariances != null && sds != null)
            throw new InvalidInputException("sds", "cannot be given together with covariances");
        int count = means.size();
        int dimension = means.get(0).values().size();
        if ((long) dimension * copies > Limits.DIMENSION)
            throw new InvalidInputException("copies", "make a dimension past the limit of " + Limits.DIMENSION);
        requireSize("weights", weights, count, "components");
        requireSize("covariances", covariances, count, "components");
        requireSize("sds", sds, count, "components");
        double[][] centres = new double[count][];
        double[][] spreads = new double[count][];
        for (int k = 0; k < count; k++) {
            requireSize("means[" + k + "]", means.get(k).values(), dimension, "coordinates");
            centres[k] =
                    IntStream.range(0, dimension).mapToDouble(means.get(k)::at).toArray();
            spreads[k] = covariances == null
                    ? variances(k, dimension)
                    : matrix("covariances[" + k + "]", covariances.get(k), dimension);
        }
        return MixtureTarget.of(
                IntStream.range(0, count)
                        .mapToDouble(k -> weights == null ? 1 : weights.get(k))
                        .toArray(),
                centres,
                spreads,
                copies,
                Start.standard());
    }

    private double[] variances(int component, int dimension) {
        Numbers sd = sds == null ? Numbers.of(1) : sds.get(component);
        if (!sd.isConstant()) requireSize("sds[" + component + "]", sd.values(), dimension, "coordinates");
        return IntStream.range(0, dimension).mapToDouble(j -> square(sd.at(j))).toArray();
    }

    private static double[] matrix(String place, List<Numbers> rows, int dimension) {
        requireSize(place, rows, dimension, "coordinates");
        for (int a = 0; a < dimension; a++)
            requireSize(place + "[" + a + "]", rows.get(a).values(), dimension, "coordinates");
        double[] matrix = new double[dimension * dimension];
        for (int a = 0; a < dimension; a++) {
            for (int b = 0; b < dimension; b++) {
                if (Math.abs(rows.get(a).at(b) - rows.get(b).at(a))
                        > 1e-9
                                * Math.sqrt(
                                        Math.abs(rows.get(a).at(a) * rows.get(b).at(b)))) {
                    throw new InvalidInputException(place, "is not symmetric in rows " + b + " and " + a);
                }
                matrix[a * dimension + b] = rows.get(Math.max(a, b)).at(Math.min(a, b));
            }
        }
        return matrix;
    }

    private static void requireSize(String place, @Nullable List<?> list, int size, String what) {
        if (list != null && list.size() != size)
            throw new InvalidInputException(place, "has " + list.size() + " entries for " + size + " " + what);
    }

    public static final class Plugin extends TargetProvider {
        public Plugin() {
            super("gaussian-mixture", "Any Gaussian mixture, given in the spec.", GivenMixture.class);
        }
    }
}
