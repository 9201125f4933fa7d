package org.em2c.core.sampler;

import java.util.Set;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Stage;
import org.em2c.core.internal.autoregressive.AutoregressiveFamily;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.internal.autoregressive.LatentMove;
import org.em2c.core.internal.autoregressive.SplitMergeEm;
import org.em2c.core.internal.autoregressive.WeightedSample;
import org.em2c.core.internal.diagnostics.LogZEstimate;
import org.em2c.core.internal.groups.ConditionalDensity;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.schedule.BudgetSchedule;
import org.jspecify.annotations.Nullable;

/** One iteration of {@link Auto} on one independent group of coordinates: its choice of parts, and what they leave. */
final class GroupIteration implements Em2cIteration.Sizes {
    /** The share of draws that goes to all components alike, so that light ones can be fitted too. */
    private static final double EVEN_SHARE = 0.25;

    /** The share of the draws, or with a kernel of the mass, that does not come from exploration. */
    private static final double LAMBDA = 2.0 / 3;

    /** Fewer particles are not worth moving. */
    private static final int FEWEST_MOVED = 8;

    private static final Weighting WEIGHTING =
            new Weighting(1, WeightedSample.ESS_FLOOR, true, LAMBDA, Em2c.LambdaRule.GIVEN);

    private final ConditionalDensity target;
    private final GroupState before;
    private final BudgetSchedule.Allowance allowance;
    private final ModeExplorer explorer;
    private final AutoProjection projection;
    private double angle;

    /**
     * The result of an iteration.
     *
     * @param state what to carry on
     * @param best the group's coordinates at the highest density drawn
     * @param exponent ε
     * @param newMass the share of the mass found at modes that the proposal missed
     * @param estimate what the draws say of the group's log Z
     * @param draws the draws, unless none had mass
     */
    record Result(
            GroupState state,
            double[] best,
            double exponent,
            double newMass,
            LogZEstimate estimate,
            @Nullable Draws draws) {}

    /**
     * Chooses the parts.
     *
     * @param start draws of the start, in the group's coordinates
     * @param groups how many groups there are
     */
    GroupIteration(
            Auto settings,
            ConditionalDensity target,
            NoiseLevel noise,
            Points start,
            GroupState before,
            BudgetSchedule.Allowance allowance,
            int groups) {
        this.target = target;
        this.before = before;
        this.allowance = allowance;
        angle = before.angle();
        long effort = allowance.exploration() > 0 ? before.credit() + allowance.exploration() : 0;
        explorer = new ModeExplorer(
                noise,
                start,
                reference(),
                before.modes(),
                new ModeExplorer.Budget(effort, allowance.explorationLimit(), (int) (drawn() * (1 - LAMBDA) / LAMBDA)));
        GroupState.Memory memory = before.memory();
        projection = new AutoProjection(
                settings.family(), groups, memory == null ? null : memory.sample(), explorer::newMass);
    }

    Result run(Stage stage) {
        Proposal proposal = before.proposal() instanceof AutoregressiveMixture mixture
                ? mixture.flattened(EVEN_SHARE)
                : before.proposal();
        return new Em2cIteration(
                        target,
                        Set.of(),
                        this,
                        explorer,
                        WEIGHTING,
                        Em2c.Resampling.SYSTEMATIC,
                        this::moveInLatentSpace,
                        projection)
                .run(proposal, stage)
                .map(outcome -> result(outcome, stage))
                .orElseGet(() -> new Result(state(proposal, null, 0), reference(), 0, 0, LogZEstimate.UNKNOWN, null));
    }

    /** Half of the allowance is drawn first. The weights then decide how the rest is spent. */
    @Override
    public int drawn() {
        return Math.max(1, allowance.draws() / 2);
    }

    /** Particles are moved only where the weights are so uneven that further draws would tell less. */
    @Override
    public int resampled(Pool pool) {
        int affordable = left(pool) / LatentMove.cost(target.traits());
        return WEIGHTING.efficiency(pool.x()) < WEIGHTING.essFloor() && affordable >= FEWEST_MOVED ? affordable : 0;
    }

    @Override
    public int furtherDraws(Pool pool) {
        return resampled(pool) > 0 ? 0 : left(pool);
    }

    private int left(Pool pool) {
        return allowance.draws() - pool.x().size();
    }

    private Em2cIteration.Moved moveInLatentSpace(Population z, WeightedPool weighted, Stage stage) {
        AutoregressiveMixture mixture = weighted.pool().x().proposal() instanceof AutoregressiveMixture own
                ? own
                : SplitMergeEm.fit(
                        WeightedSample.of(Rows.of(weighted.pool().particles().points()), weighted.weights()),
                        AutoregressiveFamily.tail(1),
                        stage.stage("fit", 0));
        LatentMove.Result moved = LatentMove.run(z, weighted.ess(), mixture, angle, stage);
        angle = moved.angle();
        return new Em2cIteration.Moved(
                Rows.points(moved.sample().x()), moved.sample().effective());
    }

    private Result result(Em2cIteration.Outcome outcome, Stage stage) {
        Draws x = outcome.weighted().pool().x();
        Population all = outcome.weighted().pool().particles();
        return new Result(
                state(outcome.next(), projection.memory(), AutoProjection.efficiency(x)),
                all.select(new int[] {VectorOps.argMax(all.collect(Particles::logDensity, stage))}, stage)
                        .points()
                        .point(0),
                x.hasMass() ? outcome.weighted().x().exponent() : 0,
                explorer.newMass(),
                x.hasMass() ? LogZEstimate.of(x.logRatios()) : LogZEstimate.UNKNOWN,
                x.hasMass() ? x : null);
    }

    private GroupState state(Proposal next, @Nullable WeightedSample memory, double efficiency) {
        return new GroupState(
                before.coordinates(),
                next,
                explorer.modes(),
                memory == null ? null : GroupState.Memory.of(memory),
                before.credit() + allowance.exploration() - explorer.spent(),
                angle,
                efficiency);
    }

    private double[] reference() {
        return VectorOps.select(target.reference(), target.coordinates());
    }
}
