package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.internal.autoregressive.AutoregressiveFamily;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.internal.modes.ModeSearch;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.internal.modes.RestartPoints;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.toolkit.Weights;

/**
 * The search for modes, as the explorer of one iteration. It draws from the Laplace approximations of the modes that μ
 * misses. Their density is known, so these draws join X, and all are weighed against the mixture of the two sources:
 * the balance heuristic of Veach and Guibas (1995).
 */
final class ModeExplorer implements GroupExplorer {
    /** Each missed mode needs about so many draws. Lighter modes wait for a later iteration. */
    private static final int DRAWS_PER_MODE = 4;

    /** Mass counts as new where the target is this many times Z μ. */
    private static final double UNSEEN = 50;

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
     * @param draws how many draws the missed modes get, on top of that
     */
    record Budget(long effort, long limit, int draws) {}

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
        ModeSearch search = new ModeSearch(x.target(), noise, x.proposal(), x.logRatios(), budget.limit);
        search.recall(modes);
        Points points = x.particles().points();
        double[] first = x.hasMass() ? points.point(VectorOps.argMax(x.logRatios())) : fallback;
        search.search(first, new RestartPoints(points, start), firstMetric(x.proposal(), points), budget.effort, stage);
        modes = search.known();
        spent = search.spent();
        Optional<ModeSearch.Missed> missed =
                budget.draws == 0 ? Optional.empty() : search.missed(1 + budget.draws / DRAWS_PER_MODE);
        return new Pool(missed.isEmpty() ? x : withDrawsOf(missed.get(), x, stage.stage("modes", 0)), null);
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

    private static Function<RandomStream, Whitening> firstMetric(Proposal proposal, Points draws) {
        if (proposal instanceof AutoregressiveMixture mixture) return mixture::drawComponent;
        Whitening overall = Whitening.diagonal(Moments.of(draws));
        return random -> overall;
    }

    private Draws withDrawsOf(ModeSearch.Missed missed, Draws x, Stage stage) {
        double tail = x.proposal() instanceof AutoregressiveMixture own ? own.tail() : AutoregressiveFamily.tail(1);
        AutoregressiveMixture gaussians = AutoregressiveMixture.ofGaussians(missed.weights(), missed.gaussians(), tail);
        Population found = Population.draw(x.target(), gaussians, budget.draws, stage);
        double share = (double) found.size() / (x.size() + found.size());
        // A mixture takes the Gaussians as components of its own, from which its next fit starts.
        Proposal both = x.proposal() instanceof AutoregressiveMixture own
                ? own.plus(gaussians, share)
                : new ProposalMixture(x.proposal(), gaussians, share);
        Draws all = Draws.of(x.particles().plus(found), both, stage);
        if (all.hasMass()) newMass = unseenMass(all, found.logRatios(x.proposal(), stage));
        return all;
    }

    /** Returns the share of the weight that the last draws have where their ratio to μ alone is far above Z. */
    private static double unseenMass(Draws all, double[] lastLogRatios) {
        double limit = Weights.logSumExp(all.logRatios()) + log(UNSEEN / all.size());
        double[] weights = Weights.normalised(all.logRatios(), 1);
        int first = all.size() - lastLogRatios.length;
        double total = 0;
        for (int i = 0; i < lastLogRatios.length; i++) total += lastLogRatios[i] > limit ? weights[first + i] : 0;
        return total;
    }
}
