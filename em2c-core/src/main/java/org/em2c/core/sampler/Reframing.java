package org.em2c.core.sampler;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Run;
import org.em2c.api.Stage;
import org.em2c.core.internal.autoregressive.AutoregressiveFamily;
import org.em2c.core.internal.autoregressive.AutoregressiveMixture;
import org.em2c.core.internal.frames.ConditionalFrame;
import org.em2c.core.internal.frames.FramedProposal;
import org.em2c.core.internal.frames.LinearFrame;
import org.em2c.core.internal.frames.LowRankFrame;
import org.em2c.core.internal.frames.SeparatingFrame;
import org.em2c.core.internal.groups.ReferencePoint;
import org.em2c.core.internal.modes.BudgetedDensity;
import org.em2c.core.internal.modes.LimitedBfgsAscent;
import org.em2c.core.internal.modes.ModeSearch;
import org.em2c.core.internal.modes.NoiseLevel;
import org.em2c.core.internal.modes.RestartPoints;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.internal.schedule.BudgetSchedule;
import org.em2c.core.internal.sparse.DependenceGraph;
import org.em2c.core.internal.sparse.Elimination;

/** Decides whether {@link Auto} searches for a frame that makes the target simpler, and gives it its groups there. */
final class Reframing {
    /** A simpler frame is searched for after so many iterations, and before half of them are over. */
    private static final int FEWEST_ITERATIONS = 2;

    /** A fit is poor below this efficiency, or with so many components. */
    private static final double POOR_EFFICIENCY = 0.5;

    private static final int MANY_COMPONENTS = 6;

    /** A search may take one in so many of the evaluations that are left for learning, */
    private static final int SEARCH_PART = 5;

    /** and on the way to a precision so many times what has been spent. */
    private static final int SEARCH_TO_SPENT = 3;

    /** Up to this divergence a frame of low rank is better than dense components, where both can be had. */
    private static final double LARGEST_DIVERGENCE = 2;

    private static final int DRAWS = 256;

    private final Auto settings;
    private final Run run;
    private final BudgetSchedule schedule;
    private final Density target;

    /** A frame, with the groups of its coordinates and a point of high density. */
    record Found(LinearFrame frame, List<GroupState> groups, ReferencePoint reference) {}

    /** Takes the run's target without its gradient, if that is not to be used. */
    Reframing(Auto settings, Run run, BudgetSchedule schedule, Density target) {
        this.settings = settings;
        this.run = run;
        this.schedule = schedule;
        this.target = target;
    }

    /** Returns whether a simpler frame is now worth searching for. Differences need a density without noise. */
    boolean isDue(AutoRun.Progress progress) {
        GroupState state = progress.groups().get(0);
        return progress.groups().size() == 1
                && !settings.hasOwnParts()
                && progress.noise().absolute() == 0
                && progress.done() >= FEWEST_ITERATIONS
                && 2 * progress.done() <= progress.iterations()
                && (state.efficiency() < POOR_EFFICIENCY
                        || ((AutoregressiveMixture) state.proposal()).size() >= MANY_COMPONENTS)
                && SeparatingFrame.isPossible(target.traits(), limit());
    }

    /** Returns a frame in which the only group falls into several, or else is normal given one coordinate. */
    Optional<Found> simpler(GroupState state, ReferencePoint reference, Stage stage) {
        Points draws = stage.stage("draws", 0).draw(state.proposal(), DRAWS);
        Whitening shape = ((AutoregressiveMixture) state.proposal()).drawComponent(stage.random(2));
        return separating(state, draws, stage)
                .or(() -> ConditionalFrame.find(target, shape, draws, limit(), stage.random(3))
                        .map(frame -> new SeparatingFrame.Found(frame, List.of(state.coordinates()))))
                .flatMap(found -> {
                    FramedRun framed = new FramedRun(run, found.frame());
                    ReferencePoint moved = at(
                            framed,
                            found.frame().toFrame(Points.of(reference.point())).point(0));
                    if (!Double.isFinite(moved.logDensity())) return Optional.empty();
                    List<GroupState> states = new Grouping(settings, framed, schedule)
                            .regrouped(
                                    List.of(),
                                    FramedProposal.toFrame(state.proposal(), found.frame()),
                                    found.groups(),
                                    moved,
                                    stage);
                    return Optional.of(new Found(found.frame(), states, moved));
                });
    }

    /** The groups that the Hessians show must pass the tests between distant points. */
    private Optional<SeparatingFrame.Found> separating(GroupState state, Points draws, Stage stage) {
        Points start = stage.stage("start", 0).draw(run.start(), DRAWS);
        return state.modes().stream()
                .findFirst()
                .flatMap(mode -> Whitening.of(mode.mean(), mode.covariance()))
                .flatMap(mode -> SeparatingFrame.find(target, mode, draws, start, limit(), stage.random(0)))
                .map(found -> {
                    LinearFrame frame = found.frame();
                    RestartPoints restarts = new RestartPoints(frame.toFrame(draws), frame.toFrame(start));
                    return new SeparatingFrame.Found(
                            frame,
                            new Grouping(settings, new FramedRun(run, frame), schedule)
                                    .tested(found.groups(), restarts, NoiseLevel.NONE, limit(), stage));
                })
                .filter(found -> SeparatingFrame.separates(found.groups(), draws.dimension()));
    }

    /** Returns a frame of low rank, if the only group is large, its graph is not sparse, and such a frame suits it. */
    Optional<Found> lowRank(List<GroupState> states, ReferencePoint reference, Points draws, Stage stage) {
        DependenceGraph graph = states.get(0).graph();
        long limit = left() / SEARCH_PART * 2 - LowRankFrame.cost(target.traits());
        if (states.size() > 1
                || graph == null
                || graph.complete()
                || !target.traits().hasGradient()
                || limit < 0) return Optional.empty();
        double[] scales = Whitening.usableSd(Moments.of(draws));
        return LimitedBfgsAscent.run(new BudgetedDensity(target, limit), reference.point(), scales)
                .flatMap(top -> LowRankFrame.at(target, top.point(), scales, stage))
                .filter(found -> found.divergence() < LARGEST_DIVERGENCE
                        || scales.length > AutoregressiveFamily.MOST_COORDINATES)
                .map(found -> new Found(
                        found.frame(),
                        List.of(laplace(found)),
                        at(new FramedRun(run, found.frame()), new double[scales.length])));
    }

    /**
     * Returns the state that begins with the Laplace approximation. The part of low rank may later depend on itself.
     */
    private static GroupState laplace(LowRankFrame found) {
        int d = found.precisions().length, rank = found.frame().reflectors().length;
        int[] all = IntStream.range(0, d).toArray();
        int[][] parents = new int[d][];
        double[][] slopes = new double[d][];
        Arrays.setAll(parents, p -> Arrays.copyOf(all, p < rank ? p : 0));
        Arrays.setAll(slopes, p -> new double[parents[p].length]);
        DependenceGraph graph = new DependenceGraph(all, parents, true);
        return GroupState.first(
                        all,
                        AutoregressiveMixture.ofSparse(
                                new double[d],
                                VectorOps.filled(d, 1),
                                new Elimination(graph, slopes, found.precisions()),
                                AutoregressiveFamily.tail(1)),
                        List.of(new ModeSearch.KnownMode(new double[d], new double[0], 0)))
                .withGraph(graph, 0);
    }

    private static ReferencePoint at(Run framed, double[] point) {
        return new ReferencePoint(point, new BudgetedDensity(framed.target(), 1).logDensity(point));
    }

    private long limit() {
        return Math.min(left() / SEARCH_PART, settings.stopsEarly() ? SEARCH_TO_SPENT * run.spent() : Long.MAX_VALUE);
    }

    private long left() {
        return schedule.learning() - run.spent();
    }
}
