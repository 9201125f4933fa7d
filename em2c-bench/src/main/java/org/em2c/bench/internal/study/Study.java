package org.em2c.bench.internal.study;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.em2c.bench.internal.run.Setup;
import org.em2c.bench.internal.store.StudyIndex;

/** A study that has been checked and sized. */
public record Study(String title, List<Arm> arms) {
    /** One sampler on one target at one budget, and the seeds to run it with. */
    public record Arm(
            String reading,
            String target,
            String sampler,
            Setup setup,
            List<Long> seeds,
            List<StudyIndex.Published> published) {}

    /** One run. */
    public record Task(Setup setup, long seed) {
        public String key() {
            return setup.key(seed);
        }
    }

    /** Returns every run once, seed by seed, so that an interrupted study has its early seeds of all arms. */
    public List<Task> tasks() {
        Map<String, Task> tasks = new LinkedHashMap<>();
        for (int turn = 0,
                        most =
                                arms.stream()
                                        .mapToInt(arm -> arm.seeds.size())
                                        .max()
                                        .orElse(0);
                turn < most;
                turn++) {
            for (Arm arm : arms) {
                if (turn < arm.seeds.size())
                    tasks.putIfAbsent(arm.setup.key(arm.seeds.get(turn)), new Task(arm.setup, arm.seeds.get(turn)));
            }
        }
        return List.copyOf(tasks.values());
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
                rows);
    }
}
