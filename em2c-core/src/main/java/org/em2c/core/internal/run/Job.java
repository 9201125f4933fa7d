package org.em2c.core.internal.run;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import org.em2c.api.InvalidInputException;
import org.em2c.api.KnownPrior;
import org.em2c.api.Plan;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.Sampler;
import org.em2c.api.Stage;
import org.em2c.api.Start;
import org.em2c.api.Target;
import org.em2c.api.Traits;
import org.em2c.core.internal.runtime.Memory;
import org.em2c.core.internal.space.BoxedProposal;
import org.em2c.core.internal.space.CentredProposal;
import org.em2c.core.internal.space.ProductStart;
import org.em2c.core.internal.space.Space;
import org.em2c.core.internal.space.UnboundedProposal;
import org.em2c.core.internal.spec.Field;
import org.em2c.core.internal.text.Digits;
import org.em2c.core.internal.text.Nearest;
import org.jspecify.annotations.Nullable;

/**
 * A run that has been checked and sized, before any evaluation.
 *
 * @param start the start on the unbounded scale
 */
public record Job(Target target, Proposal start, Sampler sampler, Plan plan, long seed, boolean checkGradient) {
    /** Returns the start on a target's unbounded scale. */
    public static Proposal start(Start start, Target target, Function<Path, Proposal> loader) {
        Space space = Space.of(target);
        try {
            Field.checkAll(start);
            Path file = start.proposal();
            if (file != null) return BoxedProposal.toUnbounded(loader.apply(file), space);
            return prior(target, space)
                    .filter(prior -> start.equals(Start.standard()))
                    .orElseGet(() -> new ProductStart(start, space));
        } catch (InvalidInputException e) {
            throw e.inside("start");
        }
    }

    /** Returns a start as a stored spec gives it: the standard one is spelled out where it is a plain normal. */
    public static Start spelledOut(Start start, Target target) {
        boolean plain = !(target instanceof KnownPrior) && Space.of(target).isIdentity();
        return plain && start.equals(Start.standard()) ? Start.normal(0, 1) : start;
    }

    /** Returns a target's prior on the unbounded scale of a space, if it gives one. */
    static Optional<Proposal> prior(Target target, Space space) {
        return target instanceof KnownPrior known
                ? Optional.of(UnboundedProposal.of(known.prior(), space))
                : Optional.empty();
    }

    /** Throws {@link InvalidInputException} unless a target describes itself consistently. */
    public static void check(Target target) {
        TargetTraits.requireDimension(target);
        List<String> names = target.names();
        if (names.size() != target.dimension())
            throw new InvalidInputException(
                    "names", "has " + names.size() + " entries for " + target.dimension() + " coordinates");
        Set<String> seen = new HashSet<>();
        requireNew("names", names, seen);
        requireNew("derived", Derived.names(target), seen);
        TargetTraits.of(target);
        if (target instanceof KnownPrior known) {
            Proposal prior = known.prior();
            InvalidInputException.check("prior", () -> UnboundedProposal.check(prior, Space.of(target)));
        }
    }

    private static void requireNew(String key, List<String> names, Set<String> seen) {
        for (String name : names) {
            if (name.isBlank() || !seen.add(name))
                throw new InvalidInputException(
                        key, "must be distinct and not blank, but '" + Nearest.brief(name) + "' is not");
        }
    }

    /** Checks that a sampler suits a target, and sizes it. Problems are placed within the sampler. */
    public static Job of(
            Target target,
            Proposal start,
            Sampler sampler,
            @Nullable Long budget,
            @Nullable Integer draws,
            long seed,
            boolean checkGradient) {
        Field.checkAll(sampler);
        Traits traits = TargetTraits.of(target);
        Plan plan = new Plan(
                traits,
                draws == null ? sampler.defaultDraws() : draws,
                budget == null ? sampler.defaultBudget() : OptionalLong.of(budget));
        Memory.require(plan.draws(), target.dimension(), 3, "draws");
        sampler.check(traits);
        Sampler sized = new Job(target, start, sampler, plan, seed, checkGradient).sizedSampler();
        sized.check(traits);
        return new Job(target, start, sized, plan, seed, checkGradient);
    }

    private Sampler sizedSampler() {
        Plan own = samplerPlan();
        try {
            return sampler.sized(own);
        } catch (InvalidInputException e) {
            if (own.equals(plan)) throw e;
            throw new InvalidInputException(e.getMessage() + ". That is after " + Digits.count(pilotCost())
                    + " of the budget have gone to the pilot run of the periodic coordinates");
        }
    }

    /** Returns draws of the start in the user's coordinates. */
    public Points drawStart(Stage stage, int count) {
        return startSpace().toUser(stage.draw(start, count));
    }

    /** Returns the space that the start lives on. */
    Space startSpace() {
        return start instanceof CentredProposal learned ? learned.space() : Space.of(target);
    }

    /** Returns what is spent before the sampler begins, on finding where to cut the circles. */
    long pilotCost() {
        if (start instanceof CentredProposal || Space.of(target).circles().isEmpty()) return 0;
        return SeamSearch.cost(plan.budget().orElseGet(() -> sampler.nominalCost(plan)));
    }

    /** Returns the plan with the budget that the pilot leaves. */
    Plan samplerPlan() {
        return plan.budget().isEmpty()
                ? plan
                : new Plan(
                        plan.traits(),
                        plan.draws(),
                        OptionalLong.of(plan.budget().getAsLong() - pilotCost()));
    }

    public long nominalCost() {
        return pilotCost() + sampler.nominalCost(samplerPlan());
    }

    /** Returns what the run is expected to spend: its budget, or else its nominal cost. */
    public long expectedCost() {
        return Math.max(1, plan.budget().orElseGet(this::nominalCost));
    }
}
