package org.em2c.bench.internal.study;

import static java.util.Objects.requireNonNull;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.metrics.KolmogorovSmirnov;
import org.em2c.bench.internal.rank.Contest;
import org.em2c.bench.internal.rank.Placing;
import org.em2c.bench.internal.store.StudyIndex;

/**
 * Does a study budget by budget, from the least, and leaves out the runs that cannot change the least budget at which a
 * sampler solves a target.
 */
public final class BudgetLadder {
    private BudgetLadder() {}

    private record Entrant(String target, String sampler) {}

    private record Entry(Entrant entrant, long budget) {}

    /** Throws {@link InvalidInputException} unless every arm has a budget and can be solved. */
    static void check(List<Study.Arm> arms) {
        for (Study.Arm arm : arms) {
            if (arm.setup().givenBudget() == null)
                throw new InvalidInputException("needs a list of budgets, such as budget: [1e4, 1e5]");
            if (!arm.setup().goals().containsKey(KolmogorovSmirnov.ID))
                throw new InvalidInputException(
                        "needs the metric ks, which says when a target is solved, and " + arm.target()
                                + " is not scored by it. List it in metrics, and give a reference file where there are no exact draws");
        }
    }

    /**
     * Returns the arms that were run, in the order of the study. The seeds of a budget double from turn to turn.
     *
     * @param run does all the runs of a part of the study
     */
    public static List<StudyIndex.Arm> climb(Study study, Function<Study, StudyIndex> run) {
        Map<Long, List<Study.Arm>> rungs = study.arms().stream()
                .collect(Collectors.groupingBy(
                        arm -> requireNonNull(arm.setup().givenBudget()), TreeMap::new, Collectors.toList()));
        Map<Entry, StudyIndex.Arm> done = new LinkedHashMap<>();
        Set<Entrant> solved = new HashSet<>();
        for (List<Study.Arm> rung : rungs.values()) {
            List<Study.Arm> open = rung.stream()
                    .filter(arm -> !solved.contains(new Entrant(arm.target(), arm.sampler())))
                    .toList();
            int seeds = rung.get(0).seeds().size();
            for (int tried = 1; !open.isEmpty(); tried = Math.min(seeds, 2 * tried)) {
                Set<Entrant> hopeful = new HashSet<>();
                for (Placing placing : placings(run.apply(new Study(study.title(), firstSeeds(open, tried))))) {
                    StudyIndex.Arm arm = placing.standing().arm();
                    Entrant entrant = new Entrant(arm.target(), arm.sampler());
                    done.put(new Entry(entrant, requireNonNull(arm.budget())), arm);
                    if (tried < seeds && maySolve(placing, seeds)) hopeful.add(entrant);
                    if (tried == seeds && placing.solved()) solved.add(entrant);
                }
                open = open.stream()
                        .filter(arm -> hopeful.contains(new Entrant(arm.target(), arm.sampler())))
                        .toList();
            }
        }
        return study.arms().stream()
                .flatMap(arm -> Stream.ofNullable(done.get(new Entry(
                        new Entrant(arm.target(), arm.sampler()),
                        requireNonNull(arm.setup().givenBudget())))))
                .toList();
    }

    private static List<Study.Arm> firstSeeds(List<Study.Arm> arms, int count) {
        return arms.stream()
                .map(arm -> arm.withSeeds(arm.seeds().subList(0, count)))
                .toList();
    }

    private static List<Placing> placings(StudyIndex index) {
        return Contest.of(index).stream()
                .flatMap(contest -> Placing.of(contest).stream())
                .toList();
    }

    /** Returns whether a sampler would solve the target if its further seeds were as good as exact draws. */
    private static boolean maySolve(Placing placing, int seeds) {
        int tried = placing.ks().count();
        return !placing.failed()
                && tried * placing.ks().mean() + (seeds - tried) * placing.floor()
                        <= seeds * Placing.SOLVED_WITHIN * placing.floor();
    }
}
