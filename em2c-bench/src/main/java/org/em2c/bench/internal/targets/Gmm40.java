package org.em2c.bench.internal.targets;

import static org.em2c.core.internal.numerics.Elementary.softplus;
import static org.em2c.core.internal.numerics.Elementary.square;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.api.TargetProvider;
import org.em2c.api.TargetSource;
import org.em2c.bench.internal.csv.CsvFile;
import org.em2c.bench.internal.csv.Table;

/** Forty equal, round Gaussians scattered over [−40, 40]², each with the standard deviation log(1 + e). */
public record Gmm40() implements TargetSource {
    @Override
    public Target open() {
        Points table =
                Table.of(CsvFile.resource(Gmm40.class, "gmm40-means.csv")).points();
        double[][] means =
                IntStream.range(0, table.size()).mapToObj(table::point).toArray(double[][]::new);
        double[][] variances = new double[means.length][];
        Arrays.fill(variances, new double[] {square(softplus(1)), square(softplus(1))});
        double[] weights = new double[means.length];
        Arrays.fill(weights, 1);
        return MixtureTarget.of(weights, means, variances, 1, Start.standard());
    }

    /** Registers the target. */
    public static final class Plugin extends TargetProvider {
        /** Called by the service loader. */
        public Plugin() {
            super("gmm40", "Forty equal Gaussians scattered over the plane.", Gmm40.class);
        }
    }
}
