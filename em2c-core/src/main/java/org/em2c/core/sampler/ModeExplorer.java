package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.clamp;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.internal.autoregressive.AnnealedBridge;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.modes.ModeSearch;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.internal.modes.RestartPoints;
import org.em2c.core.internal.modes.ScaleProbes;
import org.em2c.core.internal.modes.VariationalAscent;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;

/**
 * The search for modes, as the explorer of one iteration. It draws from the Laplace approximations of the modes that μ
 * misses.
 */
final class ModeExplorer implements GroupExplorer {
    /** Each missed mode needs about so many draws. Lighter modes wait for a later iteration. */
    private static final int DRAWS_PER_MODE = 4;

    /** One in so many evaluations of the search goes to probes at other scales, up to so many probes. */
    private static final int PROBE_PART = 10, MOST_PROBES = 2000;

    /** Above this variance of the log weights, the iterations alone would take long to reach the target. */
    private static final double FAR_VARIANCE = 100;

    private final NoiseLevel noise;
    private final Points start;
    private final double[] fallback;
    private final Budget budget;
    private List<ModeSearch.KnownMode> modes;
    private long spent;
    private double newMass;

    /**
     * What the explorer may spend.
     *
     * @param effort about how many evaluations the search is to take
     * @param limit the most that it may take
     * @param spare what may be spent beyond that, where the search finds nothing
     * @param draws how many draws the missed modes get, on top of that
     */
    record Budget(long effort, long limit, long spare, int draws) {}

    /**
     * Prepares a search.
     *
     * @param start draws of the start, to restart from
     * @param fallback where the first ascent begins if no draw has mass
     * @param modes the modes of earlier iterations
     */
    ModeExplorer(NoiseLevel noise, Points start, double[] fallback, List<ModeSearch.KnownMode> modes, Budget budget) {
        this.noise = noise;
        this.start = start;
        this.fallback = fallback;
        this.modes = modes;
        this.budget = budget;
    }

    @Override
    public Pool explore(Draws x, Stage stage) {
        Points points = x.particles().points();
        Function<RandomStream, Whitening> components = components(x.proposal(), points);
        int probes = x.hasMass()
                ? (int) clamp((double) Math.min(budget.effort, budget.limit) / PROBE_PART, 0, MOST_PROBES)
                : 0;
        ScaleProbes probed = probes == 0
                ? new ScaleProbes(Optional.empty(), Optional.empty())
                : ScaleProbes.run(
                        x.target(), x.proposal(), x.logRatios(), components, probes, stage.stage("probes", 0));
        List<double[]> first =
                new ArrayList<>(List.of(x.hasMass() ? points.point(VectorOps.argMax(x.logRatios())) : fallback));
        probed.spike().ifPresent(first::add);
        ModeSearch search = new ModeSearch(x.target(), noise, x.proposal(), x.logRatios(), budget.limit - probes);
        search.recall(modes);
        search.search(first, new RestartPoints(points, start), components, budget.effort - probes, stage);
        spent = probes + search.spent();
        ModeSearch.Missed found =
                search.missed(1 + budget.draws / DRAWS_PER_MODE).orElse(ModeSearch.Missed.NONE);
        ModeSearch.Missed missed = probed.slab().map(found::plus).orElse(found);
        if (isStranded(x, search)) {
            BudgetedDensity density = new BudgetedDensity(x.target(), VariationalAscent.COST);
            missed = missed.plus(VariationalAscent.run(
                    density, Moments.of(points), stage.stage("variational", 0).random(0)));
            spent += density.spent();
        }
        Draws all = x;
        if (budget.draws > 0 && !missed.gaussians().isEmpty()) {
            BudgetedDensity tails = new BudgetedDensity(x.target(), budget.limit - spent);
            AutoregressiveMixture laplace = AutoregressiveMixture.ofModes(
                    missed.weights(),
                    missed.gaussians(),
                    MissedDraws.tail(x.proposal()),
                    tails,
                    stage.stage("tails", 0).random(0));
            spent += tails.spent();
            MissedDraws joined = MissedDraws.of(x, laplace, budget.draws, stage.stage("modes", 0));
            if (!joined.foundMass()) search.failed(missed);
            newMass = joined.newMass();
            all = joined.all();
        }
        modes = search.known();
        return new Pool(all, null);
    }

    @Override
    public List<ModeSearch.KnownMode> modes() {
        return modes;
    }

    @Override
    public long spent() {
        return spent;
    }

    @Override
    public double newMass() {
        return newMass;
    }

    /** Returns whether ascents by gradients have found no mode with mass, while the draws are far from the target. */
    private boolean isStranded(Draws x, ModeSearch search) {
        return x.target().traits().hasGradient()
                && search.spent() > 0
                && budget.effort > 0
                && budget.draws > 0
                && spent + VariationalAscent.COST <= budget.limit + budget.spare
                && search.known().stream().allMatch(mode -> mode.failures() > 0)
                && AnnealedBridge.variance(x.logRatios()) > FAR_VARIANCE;
    }

    private static Function<RandomStream, Whitening> components(Proposal proposal, Points draws) {
        if (proposal instanceof AutoregressiveMixture mixture) return mixture::drawComponent;
        Whitening overall = Whitening.diagonal(Moments.of(draws));
        return random -> overall;
    }
}
