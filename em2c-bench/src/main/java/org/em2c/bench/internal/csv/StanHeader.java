package org.em2c.bench.internal.csv;

import java.util.Locale;

/**
 * What Stan's readers want to know of a chain besides its draws. It is described as a run of Stan's {@code fixed_param}
 * sampler, of which they expect no adaptation and no diagnostics of HMC. It declares one unsaved iteration of warm-up
 * and a metric, since releases of cmdstanpy 1 refuse a file without them.
 *
 * @param chain the chain's number, from 1
 * @param file the name of its CSV file
 */
public record StanHeader(int chain, int draws, long seed, String file) {
    /** The release of CmdStan whose layout the files follow. */
    private static final int MINOR_VERSION = 36;

    /** cmdstanpy finds the end of the draws by these lines. They hold no real times, so that a seed gives one file. */
    public static final String FOOTER = """
            #
            #  Elapsed Time: 0 seconds (Warm-up)
            #                0 seconds (Sampling)
            #                0 seconds (Total)
            #
            """;

    /** Returns the comments that stand before the columns' names. */
    public String comments() {
        return String.join(
                "\n",
                "# stan_version_major = 2",
                "# stan_version_minor = " + MINOR_VERSION,
                "# stan_version_patch = 0",
                "# model = em2c",
                "# method = sample (Default)",
                "#   sample",
                "#     num_samples = " + draws,
                "#     num_warmup = 1",
                "#     save_warmup = 0 (Default)",
                "#     thin = 1 (Default)",
                "#     algorithm = fixed_param",
                "#     metric = unit_e",
                "# id = " + chain,
                "# random",
                "#   seed = " + seed,
                "");
    }

    /** Returns the same settings as CmdStan's {@code save_cmdstan_config} writes them, which cmdstanpy 2 needs. */
    public String json() {
        return String.format(Locale.ROOT, """
                {
                  "stan_major_version": "2",
                  "stan_minor_version": "%d",
                  "stan_patch_version": "0",
                  "model_name": "em2c",
                  "method": {
                    "value": "sample",
                    "sample": {
                      "num_samples": %d,
                      "num_warmup": 1,
                      "save_warmup": false,
                      "thin": 1,
                      "algorithm": {"value": "fixed_param"},
                      "num_chains": 1
                    }
                  },
                  "id": %d,
                  "random": {"seed": %d},
                  "output": {"file": "%s"}
                }
                """, MINOR_VERSION, draws, chain, seed, file);
    }
}
