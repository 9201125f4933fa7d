package org.em2c.bench.internal.study;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.bench.internal.run.Setup;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.store.TuningRecord;
import org.jspecify.annotations.Nullable;

/**
 * A study that has been checked and sized.
 *
 * @param untilSolved whether a sampler gets no larger budget on a target that it has solved
 */
public record Study(String title, List<Arm> arms, boolean untilSolved) {
    /** Makes a study in which every arm is run. */
    public Study(String title, List<Arm> arms) {
        this(title, arms, false);
    }

    /**
     * One sampler on one target at one budget, and the seeds to run it with.
     *
     * @param search the search that is still to choose its settings. Until it has, the setup is the first candidate's
     * @param tuning how its settings were chosen, once a search has ended
     */
    public record Arm(
            String reading,
            String target,
            String sampler,
            Setup setup,
            List<Long> seeds,
            List<StudyIndex.Published> published,
            @Nullable Search search,
            @Nullable TuningRecord tuning) {
        /** Makes an arm whose settings are given. */
        public Arm(
                String reading,
                String target,
                String sampler,
                Setup setup,
                List<Long> seeds,
                List<StudyIndex.Published> published) {
            this(reading, target, sampler, setup, seeds, published, null, null);
        }

        Arm withPublished(List<StudyIndex.Published> figures) {
            return new Arm(reading, target, sampler, setup, seeds, figures, search, tuning);
        }

        Arm withSeeds(List<Long> others) {
            return new Arm(reading, target, sampler, setup, others, published, search, tuning);
        }

        Arm with(Search.Choice choice) {
            return new Arm(reading, target, sampler, choice.setup(), seeds, published, null, choice.tuning());
        }
    }

    /** One run. */
    public record Task(Setup setup, long seed) {
        public String key() {
            return setup.key(seed);
        }
    }

    /**
     * Returns every scored run once, seed by seed, so that an interrupted study has its early seeds of all arms. An arm
     * that awaits its search has none yet.
     */
    public List<Task> tasks() {
        List<Arm> settled = arms.stream().filter(arm -> arm.search == null).toList();
        int turns = settled.stream().mapToInt(arm -> arm.seeds.size()).max().orElse(0);
        return distinct(IntStream.range(0, turns)
                .boxed()
                .flatMap(turn -> settled.stream()
                        .filter(arm -> turn < arm.seeds.size())
                        .map(arm -> new Task(arm.setup, arm.seeds.get(turn)))));
    }

    /** Returns every run of the searches once. */
    public List<Task> searchTasks() {
        return distinct(
                arms.stream().flatMap(arm -> Stream.ofNullable(arm.search)).flatMap(search -> search.tasks().stream()));
    }

    private static List<Task> distinct(Stream<Task> tasks) {
        Map<String, Task> byKey = new LinkedHashMap<>();
        tasks.forEach(task -> byKey.putIfAbsent(task.key(), task));
        return List.copyOf(byKey.values());
    }

    /** Returns the index of an arm with the given runs. */
    public static StudyIndex.Arm index(Arm arm, List<StudyIndex.Row> rows) {
        return new StudyIndex.Arm(
                arm.reading,
                arm.target,
                arm.sampler,
                arm.setup.givenBudget(),
                arm.setup.dimension(),
                arm.setup.tree(),
                arm.setup.goals(),
                arm.published,
                rows,
                arm.tuning);
    }
}
