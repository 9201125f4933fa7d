package org.em2c.api;

import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What a sampler returns: equally weighted draws, and whatever else it knows. Each {@code with} method copies. */
public final class Sample {
    private final Points draws;
    private int chains;
    private @Nullable Points unthinned;
    private @Nullable Weighted weighted;
    private @Nullable Evidence evidence;
    private @Nullable Proposal proposal;
    private Map<String, Double> statistics = Map.of();

    /**
     * Independent draws with importance weights.
     *
     * @param points the draws
     * @param logWeights their log weights, whose exponentials have the normalising constant Z as their mean
     */
    public record Weighted(Points points, double[] logWeights) {
        /** Refuses a number of weights that is not that of the points. */
        public Weighted {
            if (points.size() != logWeights.length)
                throw new IllegalArgumentException("there must be one weight for each point");
        }
    }

    /**
     * An estimate of the normalising constant.
     *
     * @param logZ its logarithm
     * @param error the standard error of that logarithm, or NaN if it is unknown
     */
    public record Evidence(double logZ, double error) {}

    private Sample(Points draws) {
        this.draws = draws;
    }

    /** Takes over equally weighted draws. */
    public static Sample of(Points draws) {
        return new Sample(draws);
    }

    /** Returns this sample with other draws in place of its own. */
    public Sample withDraws(Points other) {
        Sample copy = new Sample(other);
        copy.chains = chains;
        copy.unthinned = unthinned;
        copy.weighted = weighted;
        copy.evidence = evidence;
        copy.proposal = proposal;
        copy.statistics = statistics;
        return copy;
    }

    /** Says that the draws come from Markov chains in turn: draw {@code i} is from chain {@code i % count}. */
    public Sample withChains(int count) {
        if (count < 0) throw new IllegalArgumentException("the number of chains cannot be negative");
        Sample copy = withDraws(draws);
        copy.chains = count;
        return copy;
    }

    /**
     * Adds the states of the chains after warm-up and before thinning, in turn as the draws are. Effective sample sizes
     * are worked out from them.
     */
    public Sample withUnthinned(Points states) {
        if (states.dimension() != draws.dimension())
            throw new IllegalArgumentException("the states must have the dimension of the draws");
        Sample copy = withDraws(draws);
        copy.unthinned = states;
        return copy;
    }

    /**
     * Adds an importance sample, from which the harness works out log Z, expectations and diagnostics. The mean weight
     * must estimate Z, so do not normalise them; or else give {@link #withEvidence} too, with NaN for an unknown log Z.
     */
    public Sample withWeights(Points points, double[] logWeights) {
        if (points.dimension() != draws.dimension())
            throw new IllegalArgumentException("the weighted points must have the dimension of the draws");
        Sample copy = withDraws(draws);
        copy.weighted = new Weighted(points, logWeights);
        return copy;
    }

    /** Adds an estimate of log Z and its standard error, which take the place of those from any weights. */
    public Sample withEvidence(double logZ, double error) {
        Sample copy = withDraws(draws);
        copy.evidence = new Evidence(logZ, error);
        return copy;
    }

    /** Adds the proposal that was learned. */
    public Sample withProposal(Proposal learned) {
        Sample copy = withDraws(draws);
        copy.proposal = learned;
        return copy;
    }

    /** Adds a named number about the whole run, such as a count of divergences. One that is not finite is left out. */
    public Sample withStatistic(String name, double value) {
        Map<String, Double> more = new TreeMap<>(statistics);
        if (Double.isFinite(value)) more.put(name, value);
        Sample copy = withDraws(draws);
        copy.statistics = Collections.unmodifiableMap(more);
        return copy;
    }

    /** Returns the equally weighted draws. */
    public Points draws() {
        return draws;
    }

    /** Returns the number of chains, or 0 if the draws do not come from chains. */
    public int chains() {
        return chains;
    }

    /** Returns the states of the chains before thinning, if the sampler kept them. */
    public Optional<Points> unthinned() {
        return Optional.ofNullable(unthinned);
    }

    /** Returns the importance sample, if there is one. */
    public Optional<Weighted> weighted() {
        return Optional.ofNullable(weighted);
    }

    /** Returns the estimate of log Z, if there is one. */
    public Optional<Evidence> evidence() {
        return Optional.ofNullable(evidence);
    }

    /** Returns the learned proposal, if there is one. */
    public Optional<Proposal> proposal() {
        return Optional.ofNullable(proposal);
    }

    /** Returns the named numbers about the run, sorted by name. */
    public Map<String, Double> statistics() {
        return statistics;
    }
}
