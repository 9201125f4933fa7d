package org.em2c.bench.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Points;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.api.Target;
import org.em2c.bench.internal.csv.CsvText;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.core.result.Result;

/** Writes the draws of a run in the forms that other programs read. */
public record DrawFiles(OutputFolder folder, Result result, Stage stage) {
    public static final String SAMPLES = "samples.csv";
    public static final String WEIGHTED = "weighted.csv";

    /** More chains than this are written as one. */
    public static final int MOST_STAN_CHAINS = 64;

    public static String stanFile(int chain) {
        return "stan-" + chain + ".csv";
    }

    public void writeSamples() {
        folder.write(SAMPLES, out -> CsvText.write(result.names(), List.of(result.draws()), stage, out));
    }

    /** Writes the importance sample, with its raw log weights and its Pareto-smoothed weights that sum to 1. */
    public void writeWeighted(Sample.Weighted weighted) {
        List<String> names = Stream.concat(result.names().stream(), Stream.of("log_weight__", "weight__"))
                .toList();
        List<Points> columns = List.of(
                weighted.points(), Points.wrap(1, weighted.logWeights()), Points.wrap(1, result.smoothedWeights()));
        folder.write(WEIGHTED, out -> CsvText.write(names, columns, stage, out));
    }

    /** Writes a file for each chain, as CmdStan does, and returns how many. Independent draws are one chain. */
    public int writeStan(Target target, long seed) {
        Points draws = result.draws();
        int given = result.sample().chains();
        int chains = given < 1 || given > MOST_STAN_CHAINS || given > draws.size() ? 1 : given;
        int each = draws.size() / chains;
        List<String> names = Stream.concat(
                        Stream.of("lp__"), result.names().stream().map(DrawFiles::stanName))
                .toList();
        for (int chain = 0; chain < chains; chain++) {
            int first = chain;
            Points own = draws.select(
                    IntStream.range(0, each).map(i -> first + i * chains).toArray());
            double[] logDensity = new double[each];
            target.logDensity(own.copy(), logDensity);
            Arrays.setAll(logDensity, i -> Double.isNaN(logDensity[i]) ? Double.NEGATIVE_INFINITY : logDensity[i]);
            String header = String.join(
                    "\n",
                    "# stan_version_major = 2",
                    "# stan_version_minor = 0",
                    "# stan_version_patch = 0",
                    "# model = em2c",
                    "# method = sample (Default)",
                    "#   sample",
                    "#     num_samples = " + each,
                    "#     num_warmup = 0",
                    "#     save_warmup = 0 (Default)",
                    "#     thin = 1 (Default)",
                    "#     algorithm = fixed_param",
                    "# id = " + (chain + 1),
                    "# random",
                    "#   seed = " + seed,
                    "");
            folder.write(stanFile(chain + 1), out -> {
                out.write(header.getBytes(UTF_8));
                CsvText.write(names, List.of(Points.wrap(1, logDensity), own), stage, out);
            });
        }
        return chains;
    }

    /** Stan writes theta[1,2] as theta.1.2. */
    private static String stanName(String name) {
        return name.matches("\\w+\\[[0-9, ]+]")
                ? name.replaceAll("[\\[,] *", ".").replace("]", "")
                : name;
    }
}
