package org.em2c.core.sampler;

import java.util.Optional;
import java.util.Set;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Quantity;
import org.em2c.api.Stage;

/**
 * One iteration of Algorithm 1 of <i>Entropic Mirror Monte Carlo</i>. {@link Em2c} and {@link Auto} are two choices of
 * its parts.
 *
 * @param target π
 * @param evaluated what the first kernel to see the draws needs of them, which is evaluated in one call
 */
record Em2cIteration(
        Density target,
        Set<Quantity> evaluated,
        Sizes sizes,
        Explorer explorer,
        Weighting weighting,
        Em2c.Resampling resampling,
        LocalMove localMove,
        Projection projection) {

    /** Takes the proposal μ to the next one. Returns nothing if every particle has zero density. */
    Optional<Outcome> run(Proposal proposal, Stage stage) {
        // 1. Draw X from μ.
        Draws x = Draws.from(proposal, target, sizes.drawn(), evaluated, stage.stage("draw", 0));

        // 2. Explore from X to Y. Further draws take the place of particles that will not be moved.
        Pool pool = explorer.explore(x, stage.stage("explore", 0));
        if (!pool.hasMass()) return Optional.empty();
        int resampled = sizes.resampled(pool);
        pool = pool.withFurtherDraws(sizes.furtherDraws(pool), stage.stage("draw", 1));

        // 3. Weigh X and Y by (π/μ)^ε, and give them λ and 1 − λ of the mass.
        WeightedPool weighted = weighting.weigh(pool);

        Optional<Moved> moved = Optional.empty();
        if (resampled > 0) {
            // 4. Resample Z.
            int[] ancestors = resampling.indices(
                    weighted.weights(), resampled, stage.stage("resample", 0).random(0));
            Population z = pool.particles().select(ancestors, stage);

            // 5. Move Z locally.
            moved = Optional.of(localMove.move(z, weighted, stage.stage("move", 0)));
        }

        // 6. Project onto the family.
        Proposal next = projection.project(proposal, weighted, moved, stage.stage("project", 0));
        return Optional.of(new Outcome(weighted, next));
    }

    /** The weighted particles of an iteration, and the next proposal. */
    record Outcome(WeightedPool weighted, Proposal next) {}

    /**
     * Points that stand for the resampled particles after their move, and how many independent draws they are worth.
     */
    record Moved(Points points, double effective) {}

    /** How many particles each step gets. Algorithm 1 has N throughout. */
    interface Sizes {
        int drawn();

        /** Returns how many particles to resample and move. With none, the weighted particles are projected. */
        default int resampled(Pool pool) {
            return drawn();
        }

        default int furtherDraws(Pool pool) {
            return 0;
        }
    }

    /** Looks for mass that μ misses. */
    interface Explorer {
        /** Leaves X alone, as Algorithm 1 does at λ = 1. */
        Explorer NONE = (x, stage) -> new Pool(x, null);

        Pool explore(Draws x, Stage stage);
    }

    /** Spreads the copies that resampling makes. */
    interface LocalMove {
        LocalMove NONE = (z, weighted, stage) -> new Moved(z.points(), Math.min(z.size(), weighted.ess()));

        Moved move(Population z, WeightedPool weighted, Stage stage);
    }

    /** Fits the next proposal. */
    interface Projection {
        Proposal project(Proposal previous, WeightedPool weighted, Optional<Moved> moved, Stage stage);
    }
}
