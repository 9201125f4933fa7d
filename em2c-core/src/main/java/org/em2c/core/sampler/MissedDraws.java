package org.em2c.core.sampler;

import static org.em2c.core.internal.numerics.Elementary.log;

import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Stage;
import org.em2c.core.internal.autoregressive.AutoregressiveFamily;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.toolkit.Weights;

/**
 * Draws of μ, joined by draws of Gaussians at places that μ misses. The density of both is known, so all are weighed
 * against the mixture of the two sources: the balance heuristic of Veach and Guibas (1995).
 *
 * @param all the draws of both
 * @param newMass the share of the weight that the Gaussians' draws have where μ has almost no mass
 * @param foundMass whether they have any weight to speak of
 */
record MissedDraws(Draws all, double newMass, boolean foundMass) {
    /** Mass counts as new where the target is this many times Z μ. */
    private static final double UNSEEN = 50;

    /** Draws with a smaller share of the weight have found no mass. */
    private static final double NO_MASS = 1e-8;

    static MissedDraws of(Draws x, AutoregressiveMixture gaussians, int count, Stage stage) {
        Population found = Population.draw(x.target(), gaussians, count, stage);
        double share = (double) count / (x.size() + count);
        // A mixture takes the Gaussians as components of its own, from which its next fit starts.
        Proposal both = x.proposal() instanceof AutoregressiveMixture own
                ? own.plus(gaussians, share)
                : new ProposalMixture(x.proposal(), gaussians, share);
        Draws all = Draws.of(x.particles().plus(found), both, stage);
        if (!all.hasMass()) return new MissedDraws(all, 0, false);
        double limit = Weights.logSumExp(all.logRatios()) + log(UNSEEN / all.size());
        double[] weights = Weights.normalised(all.logRatios(), 1), alone = found.logRatios(x.proposal(), stage);
        double unseen = 0, total = 0;
        for (int i = 0; i < count; i++) {
            total += weights[x.size() + i];
            unseen += alone[i] > limit ? weights[x.size() + i] : 0;
        }
        return new MissedDraws(all, unseen, total > NO_MASS);
    }

    /** Returns the share of heavy tails for Gaussians that are to join a proposal. */
    static double tail(Proposal proposal) {
        return proposal instanceof AutoregressiveMixture own ? own.tail() : AutoregressiveFamily.tail(1);
    }
}
