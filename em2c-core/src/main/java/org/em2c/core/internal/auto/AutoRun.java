package org.em2c.core.internal.auto;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Proposal;
import org.em2c.api.Run;
import org.em2c.api.Sample;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Weights;

/** One run of {@code auto}: learn a proposal group by group, then take one importance sample from it. */
public final class AutoRun {
    /** So many draws stand for a proposal that is to be refitted over other groups. */
    private static final int REFIT_DRAWS = 2000;

    private final Run run;
    private final boolean useGradient;
    private final int dimension;
    private final Schedule schedule;

    /**
     * All that passes from one iteration to the next.
     *
     * @param done how many iterations are over
     * @param iterations how many there will be
     * @param proposal the proposal
     * @param notes what else each of its groups carries
     * @param anchor where the other groups are held while one is worked on
     * @param doubts what may speak against the result
     */
    public record Progress(
            int done, int iterations, BentProduct.Saved proposal, List<Notes> notes, Anchor anchor, Doubts doubts) {}

    /** Prepares a run that has a budget. */
    public AutoRun(Run run, boolean useGradient) {
        this.run = run;
        this.useGradient = useGradient && run.target().traits().hasGradient();
        dimension = run.target().traits().dimension();
        schedule = new Schedule(run.plan().budget().orElseThrow(), dimension);
    }

    /** Spends the budget. */
    public Sample sample() {
        Progress progress = run.resume(Progress.class).orElseGet(() -> begin(run.stage("begin", 0)));
        while (progress.done() < progress.iterations()) {
            Progress next = iterate(progress, run.stage("iteration", progress.done()));
            run.checkpoint(() -> next);
            progress = next;
        }
        return finish(progress, run.stage("last", 0));
    }

    private Progress begin(Stage stage) {
        Points draws = stage.stage("start", 0).draw(run.start(), REFIT_DRAWS);
        Jumps jumps = new Jumps(draws, draws);
        Anchor anchor = Anchor.find(new Purse(run.target(), Math.min(left() / 2, 100_000)), jumps, stage.random(0));
        List<int[]> groups = run.start() instanceof BentProduct saved
                ? saved.groups()
                : IntStream.range(0, dimension).mapToObj(j -> new int[] {j}).toList();
        groups = Independence.refine(groups, new Purse(run.target(), left() / 4), 24, jumps, stage.random(1));
        groups = Independence.packed(groups, schedule.mostGroups());
        BentProduct proposal = regrouped(run.start(), groups, stage.stage("regroup", 0));
        return new Progress(
                0,
                schedule.iterations(groups),
                proposal.saved(),
                Collections.nCopies(groups.size(), Notes.NONE),
                anchor,
                Doubts.NONE);
    }

    private Progress iterate(Progress before, Stage stage) {
        Points start = stage.stage("start", 0).draw(run.start(), schedule.startDraws());
        BentProduct old = before.proposal().restore();
        BentProduct proposal = retested(old, start, before.iterations() - before.done(), stage.stage("groups", 0));
        List<int[]> groups = proposal.groups();
        int iterations = Math.max(before.iterations(), schedule.iterations(groups));
        double[] left = Rows.scaled(Schedule.shares(groups), 0, (double) left());
        List<MirrorStep.Outcome> outcomes = stage.map(groups.size(), g -> {
            int was = old.indexOf(groups.get(g));
            Notes notes = was < 0 ? Notes.NONE : before.notes().get(was);
            return new MirrorStep(
                            new Section(
                                    run.target(), groups.get(g), before.anchor().point(), useGradient),
                            Rows.points(Rows.of(start, groups.get(g))),
                            Schedule.allowance(
                                    left[g],
                                    before.done(),
                                    iterations,
                                    pow(notes.efficiency(), Math.sqrt(groups.size()))),
                            groups.size())
                    .run(proposal.factors().get(g).mixture(), notes, stage.stage("group", g));
        });
        BentProduct next = new BentProduct(IntStream.range(0, groups.size())
                .mapToObj(g ->
                        new BentProduct.Factor(groups.get(g), outcomes.get(g).proposal()))
                .toList());
        Anchor anchor = before.anchor().moved(groups, outcomes, run.target());
        Doubts doubts = (groups.size() < old.factors().size() ? before.doubts().regrouped() : before.doubts())
                .after(outcomes, before.anchor().height(), Schedule.isLate(before.done(), iterations));
        run.report(
                iterations - before.done() - 1,
                diagnostics(outcomes),
                () -> stage.stage("report", 0).draw(next, run.draws()));
        return new Progress(
                before.done() + 1,
                iterations,
                next.saved(),
                outcomes.stream().map(MirrorStep.Outcome::notes).toList(),
                anchor,
                doubts);
    }

    /** Tests the groups again, since a coupling may show only where the proposal has now arrived. */
    private BentProduct retested(BentProduct proposal, Points start, int iterationsLeft, Stage stage) {
        if (proposal.factors().size() == 1) return proposal;
        Jumps jumps = new Jumps(stage.stage("home", 0).draw(proposal, 256), start);
        int tests = (int) clamp((double) left() / iterationsLeft / 50, 4, 2000);
        List<int[]> groups = Independence.refine(
                proposal.groups(), new Purse(run.target(), left() / 2), tests, jumps, stage.random(0));
        return groups.size() == proposal.factors().size()
                ? proposal
                : regrouped(proposal, groups, stage.stage("regroup", 0));
    }

    /** Returns a product over given groups that is close to a proposal. It takes no evaluations. */
    private static BentProduct regrouped(Proposal proposal, List<int[]> groups, Stage stage) {
        Points draws = stage.stage("draw", 0).draw(proposal, REFIT_DRAWS);
        double tail = BentFamily.tail(groups.size());
        return new BentProduct(stage.map(groups.size(), g -> {
            int[] group = groups.get(g);
            return new BentProduct.Factor(
                    group,
                    proposal instanceof BentProduct product && product.indexOf(group) >= 0
                            ? product.factors()
                                    .get(product.indexOf(group))
                                    .mixture()
                                    .withTail(tail)
                            : Projection.fit(Cloud.of(Rows.of(draws, group)), tail, stage.stage("group", g)));
        }));
    }

    private static Map<String, Double> diagnostics(List<MirrorStep.Outcome> outcomes) {
        double exponent = 1, efficiency = 1, components = 0, newMass = 0;
        for (MirrorStep.Outcome outcome : outcomes) {
            exponent = Math.min(exponent, outcome.exponent());
            efficiency *= outcome.notes().efficiency();
            components += outcome.proposal().size();
            newMass = Math.max(newMass, outcome.newMass());
        }
        return Map.of(
                "epsilon",
                exponent,
                "efficiency",
                efficiency,
                "components",
                components,
                "groups",
                (double) outcomes.size(),
                "newMass",
                newMass);
    }

    private Sample finish(Progress progress, Stage stage) {
        BentProduct proposal = progress.proposal().restore();
        Population drawn = Population.draw(
                run.target(),
                proposal,
                (int) Math.min(run.remaining(), 2 * schedule.lastSample()),
                stage.stage("draw", 0));
        double[] logWeights = drawn.logRatios(proposal, stage);

        progress.doubts().warnings(logWeights).forEach(run::warn);
        Points points = drawn.points();
        return Sample.of(Weights.resample(points, logWeights, run.draws(), stage.random(0)))
                .withWeights(points, logWeights)
                .withProposal(proposal)
                .withStatistic("groups", proposal.factors().size())
                .withStatistic(
                        "components",
                        proposal.factors().stream()
                                .mapToInt(factor -> factor.mixture().size())
                                .sum());
    }

    private long left() {
        return schedule.learning() - run.spent();
    }
}
