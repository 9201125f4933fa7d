package org.em2c.core.check;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Composite;
import org.em2c.api.Kernel;
import org.em2c.api.Particles;
import org.em2c.api.Points;
import org.em2c.api.Population;
import org.em2c.api.Preconditioning;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.internal.run.Meter;
import org.em2c.core.toolkit.Mover;
import org.em2c.core.toolkit.Tuning;

/**
 * Tests what a kernel remembers: the variables of a {@link Stateful} one, and the numbers of an {@link Adaptive} one.
 */
final class MemoryChecks {
    private static final int PARTICLES = 64;
    private static final int MOVES = 10;

    private MemoryChecks() {}

    /** Returns whether a kernel, or a part of it, has an ability. */
    static boolean has(Kernel kernel, Class<?> ability) {
        return ability.isInstance(kernel)
                || (kernel instanceof Composite composite
                        && composite.kernels().stream().anyMatch(part -> has(part, ability)));
    }

    /** All that the next move depends on must be in a snapshot, and must follow its particle. */
    static Outcome state(List<Trial> trials, Stage stage) {
        for (Trial trial : trials) {
            RandomStream random = stage.random(trials.indexOf(trial));
            Particles particles = trial.draw(trial.bed().meter(), PARTICLES, random);
            for (int move = 0; move < MOVES; move++) {
                trial.move(particles, 1, random);
                for (Points variables :
                        Population.of(particles).snapshot().auxiliaries().values()) {
                    // A part of a mixture has drawn none yet for the particles that it has not met.
                    if (IntStream.range(0, variables.size())
                            .mapToObj(variables::point)
                            .anyMatch(MemoryChecks::isPartlyNaN))
                        return Outcome.failed(
                                trial
                                        + ", an auxiliary variable became NaN. After a rejection, put back the variables from before the proposal");
                }
            }
            Particles restored = Population.of(particles)
                    .snapshot()
                    .restore(particles.target())
                    .particles();
            trial.move(particles, 2, stage.stage("resumed", 0).random(0));
            trial.move(restored, 2, stage.stage("resumed", 0).random(0));
            if (!Arrays.equals(particles.points().values(), restored.points().values()))
                return Outcome.failed(
                        trial
                                + ", particles that were restored from a snapshot moved otherwise than the originals. Keep all state in Particles.auxiliary or State.auxiliary, and none in fields");
        }
        return Outcome.passed(
                "no auxiliary variable becomes NaN, and particles go on from a snapshot to the same bits");
    }

    private static boolean isPartlyNaN(double[] variables) {
        return Arrays.stream(variables).anyMatch(Double::isNaN)
                && !Arrays.stream(variables).allMatch(Double::isNaN);
    }

    /** Has a kernel learn from ample, few and repeated states, and move after each. */
    static Outcome adaptation(Kernel kernel, Testbed bed, Stage stage) {
        Meter meter = bed.meter();
        RandomStream random = stage.random(0);
        int size = Math.max(PARTICLES, kernel.fewestWalkers(bed.traits()));
        Map<String, Points> samples = new LinkedHashMap<>();
        samples.put("exact draws", bed.draw(size, random));
        samples.put("two states", bed.draw(2, random));
        samples.put("one state that repeats", bed.draw(1, random).select(new int[PARTICLES]));
        for (Map.Entry<String, Points> entry : samples.entrySet()) {
            Mover mover = new Mover(kernel, bed.traits(), bed.proposal(), bed.prior(), Preconditioning.UNIT, "");
            Particles sample = new Particles(meter, entry.getValue().copy());
            sample.evaluate(kernel.carries());
            long spent = meter.spent();
            mover.learn(sample, 1);
            Tuning first = mover.tuning();
            List<Double> numbers = learned(first);
            mover.learn(sample, 1);
            if (meter.spent() > spent)
                return Outcome.failed("adapt evaluated the target. It may use only the values that the kernel carries");
            if (!numbers.equals(learned(first))
                    || !Arrays.equals(sample.points().values(), entry.getValue().values()))
                return Outcome.failed("adapt changed its arguments. Copy them first");
            numbers = learned(mover.tuning());
            Population population = Population.of(meter, bed.draw(size, random));
            population.move(mover.frozen(population), MOVES, stage.stage(entry.getKey(), 0));
            if (!numbers.equals(learned(mover.tuning())))
                return Outcome.failed(
                        "a move changed the learned numbers, so adaptation never stops. Leave Context.learned unchanged, and learn in adapt alone");
            if (!Arrays.stream(population.points().values()).allMatch(Double::isFinite))
                return Outcome.failed(
                        "after learning from " + entry.getKey()
                                + ", a position became NaN or infinite. Keep the earlier numbers where the states say too little");
        }
        return Outcome.passed("it learns in adapt alone, at no cost, and from few or repeated states too");
    }

    private static List<Double> learned(Tuning tuning) {
        return Stream.concat(
                        Arrays.stream(tuning.learned()).boxed(),
                        tuning.parts().stream().flatMap(part -> learned(part).stream()))
                .toList();
    }
}
