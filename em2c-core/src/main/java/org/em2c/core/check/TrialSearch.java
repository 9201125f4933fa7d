package org.em2c.core.check;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.em2c.api.Composite;
import org.em2c.api.Kernel;
import org.em2c.api.Population;
import org.em2c.api.Preconditioning;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.api.Traits;
import org.em2c.api.Tunable;
import org.em2c.core.internal.spec.Field;
import org.em2c.core.toolkit.Mover;
import org.em2c.core.toolkit.Sizing;

/**
 * Finds the trials of a kernel on one testbed. A fault shows only where the kernel moves, so the search goes down a
 * ladder from steps that are far too long: by the step size of a {@link Tunable} kernel, and by the scale of the target
 * for a kernel whose steps are its own. What is left to a sampler is adapted and learned as samplers do.
 */
final class TrialSearch {
    /** The rungs, each a factor of 2, on either side of the first step size or the unit scale. */
    private static final int RUNGS = 10;

    /**
     * A step size may be a variance, so its ladder goes on until the jumps have dwindled, at most by this many rungs.
     */
    private static final int FURTHER_RUNGS = 14;

    /** The share of the best jump that a longer or a shorter step must keep to be tried too. */
    private static final double USEFUL_JUMP = 0.2;

    /** Below this jump a kernel as good as stands still, and no test could tell anything. */
    private static final double LEAST_JUMP = 1e-5;

    private static final int PILOT_STEPS = 2;
    private static final int PILOT_PARTICLES = 96;
    private static final int FEWEST_PILOT_PARTICLES = 16;

    /** The work of a pilot at which it begins to take fewer particles. */
    private static final double PILOT_WORK = 3e6;

    /** A rung is passed over if a step costs more than this and more than is declared. */
    private static final long PILOT_COST = 300;

    /** So many rungs from the best one down get a second pilot, which is so many times as large. */
    private static final int RIVALS = 3;

    private static final int CONFIRMING_FACTOR = 4;

    private static final int LEARNING_DRAWS = 200;
    private static final int ADAPTING_ROUNDS = 12;

    private final Kernel given;
    private final Testbed bed;
    private final Stage stage;
    private final boolean alternate;
    private int pilotSize = FEWEST_PILOT_PARTICLES;

    /** What a trial is for. */
    enum Role {
        /** The setting at which the kernel moves furthest for its cost. */
        TUNED,

        /** Another setting at which it still moves. */
        OTHER
    }

    /** A trial with what is known of it. */
    record Found(Trial trial, Trial.Pilot pilot, Role role) {
        Found as(Role other) {
            return new Found(trial, pilot, other);
        }
    }

    /**
     * Prepares a search.
     *
     * @param alternate whether to give an ensemble an odd number of walkers in place of the fewest, and to tell the
     *     kernel that the proposal is learned
     */
    TrialSearch(Kernel given, Testbed bed, Stage stage, boolean alternate) {
        this.given = given;
        this.bed = bed;
        this.stage = stage;
        this.alternate = alternate;
    }

    /** Returns the kernel as a sampler would run it on the testbed as it is. */
    Trial adapted() {
        return trial(given, bed, true);
    }

    /** Returns the kernel as a sampler would run it before it has learned anything. */
    Trial unlearned() {
        return trial(given, bed, false);
    }

    /** Returns the settings at which an invariant kernel moves, the tuned one first. There may be none. */
    List<Found> run() {
        List<Found> found = new ArrayList<>();
        boolean open = isOpen(given);
        boolean scalable = !open && bed.target() instanceof TestTarget;
        if (given instanceof Tunable tunable) {
            double first = tunable.firstStepSize(bed.scale(), bed.traits());
            found.addAll(descend(2 * RUNGS + FURTHER_RUNGS, rung -> {
                Kernel stepped = tunable.withStepSize(first * pow(2, RUNGS - rung));
                Field.checkAll(stepped);
                return trial(stepped, bed, true);
            }));
        }
        if (scalable) {
            TestTarget target = (TestTarget) bed.target();
            List<Found> scaled = descend(
                    2 * RUNGS,
                    rung -> trial(given, Testbed.of(target.times(pow(2, rung - RUNGS) / target.scale())), true));
            if (found.isEmpty()) found.addAll(scaled);
            else if (!scaled.isEmpty()) found.add(scaled.get(0).as(Role.OTHER));
        }
        if (!(given instanceof Tunable) || (!open && !scalable)) {
            Role role = found.isEmpty() ? Role.TUNED : Role.OTHER;
            boolean known =
                    found.stream().anyMatch(other -> other.trial.toString().equals("on " + bed));
            if (!known)
                pilot(adapted(), role, stage.stage("as it is", 0))
                        .filter(TrialSearch::moves)
                        .ifPresent(found::add);
        }
        return found;
    }

    /** Returns a trial with its pilot, or nothing if it costs too much. */
    Optional<Found> pilot(Trial trial, Role role, Stage pilotStage) {
        Optional<Found> found = pilot(trial, pilotSize, role, pilotStage.random(0));
        found.ifPresent(one -> pilotSize = size(one.pilot));
        return found;
    }

    private static Optional<Found> pilot(Trial trial, int size, Role role, RandomStream random) {
        try {
            return Optional.of(new Found(
                    trial, trial.pilot(size, PILOT_STEPS, Math.max(PILOT_COST, trial.declaredCost()), random), role));
        } catch (WorkMeter.Runaway e) {
            return Optional.empty();
        }
    }

    private static int size(Trial.Pilot like) {
        return (int) clamp(PILOT_WORK / PILOT_STEPS / like.work(), FEWEST_PILOT_PARTICLES, PILOT_PARTICLES);
    }

    /** Returns the most efficient rung, and then other useful ones: the longest and the shortest. */
    private List<Found> descend(int last, IntFunction<Trial> ladder) {
        List<Found> rungs = new ArrayList<>();
        Found best = null;
        for (int rung = 0; rung <= last; rung++) {
            Optional<Found> tried;
            try {
                tried = pilot(ladder.apply(rung), Role.OTHER, stage.stage("rung " + last, rung));
            } catch (RuntimeException e) {
                // A kernel may refuse a step size or a scale that is absurd. One that always throws has failed `runs`.
                continue;
            }
            if (tried.isEmpty() && best != null && moves(best)) break;
            if (tried.isEmpty()) continue;
            Found next = tried.get();
            rungs.add(next);
            if (best == null || next.pilot.efficiency() > best.pilot.efficiency()) best = next;
            boolean dwindled = next.pilot.jump() > 0 && next.pilot.efficiency() < USEFUL_JUMP * best.pilot.efficiency();
            // One lucky jump among steps that are far too long must not end the search.
            if (dwindled
                    && (next.pilot.cost() > 2 * best.pilot.cost()
                            || next.pilot.efficiency() < best.pilot.efficiency() / 100)) break;
        }
        if (best == null || !moves(best)) return List.of();
        best = confirm(rungs, rungs.indexOf(best), stage.stage("confirm", last));
        Trial.Pilot top = best.pilot;
        List<Found> useful = rungs.stream()
                .filter(rung -> rung.pilot.efficiency() >= USEFUL_JUMP * top.efficiency())
                .toList();
        List<Found> chosen = new ArrayList<>(List.of(best.as(Role.TUNED)));
        // On the line trials are cheap, and a fault may show only at one ratio of the step to a gap.
        for (Found end : bed.sd().length == 1 ? useful : List.of(useful.get(0), useful.get(useful.size() - 1))) {
            if (!end.equals(best)) chosen.add(end);
        }
        return chosen;
    }

    /** Tries the best rung and the next shorter ones again, since a few lucky jumps flatter a step that is too long. */
    private Found confirm(List<Found> rungs, int best, Stage again) {
        List<Found> rivals = rungs.subList(best, Math.min(rungs.size(), best + RIVALS));
        for (int k = 0; k < rivals.size(); k++) {
            Found rival = rivals.get(k);
            int size = CONFIRMING_FACTOR * size(rival.pilot);
            rivals.set(
                    k,
                    pilot(rival.trial, size, Role.OTHER, again.random(k))
                            .filter(TrialSearch::moves)
                            .orElse(rival));
        }
        return Collections.max(rivals, Comparator.comparingDouble(rival -> rival.pilot.efficiency()));
    }

    private static boolean moves(Found found) {
        return found.pilot.jump() > LEAST_JUMP;
    }

    /** Returns whether a kernel, or a part of it, leaves its step size to the sampler. */
    private static boolean isOpen(Kernel kernel) {
        return (kernel instanceof Tunable tunable && tunable.stepSize() == null)
                || (kernel instanceof Composite composite
                        && composite.kernels().stream().anyMatch(TrialSearch::isOpen));
    }

    private Trial trial(Kernel kernel, Testbed on, boolean learn) {
        Traits traits = on.traits();
        int fewest = kernel.fewestWalkers(traits);
        int walkers = fewest <= 1 ? 1 : alternate ? (fewest + 1) | 1 : fewest;
        Mover mover = new Mover(kernel, traits, on.proposal(), on.prior(), Preconditioning.UNIT, "");
        if (alternate) mover.useProposal(on.proposal());
        mover.setEarly(!learn);
        boolean open = isOpen(kernel);
        Stage warmUp = stage.stage("warm-up", 0);
        Population population = Population.draw(
                on.density(), on.exact(), open || mover.learns() ? Math.max(LEARNING_DRAWS, walkers) : 1, warmUp);
        if (learn && mover.learns()) {
            population.evaluate(kernel.carries(), warmUp);
            mover.learn(population);
        }
        for (int round = 0; open && round < ADAPTING_ROUNDS; round++) {
            Stage next = warmUp.stage("round", round);
            Population few = Population.draw(
                    on.density(), on.exact(), Math.max(PILOT_PARTICLES, walkers), next.stage("draw", 0));
            double gain = round < ADAPTING_ROUNDS / 2 ? 1 : 0.5;
            mover.move(
                    few,
                    PILOT_STEPS,
                    gain,
                    Sizing.product(
                            few.size(),
                            PILOT_STEPS + 1,
                            Math.max(PILOT_COST, kernel.cost(traits).total())),
                    next);
        }
        Kernel ready = mover.frozen(population);
        String setting = (Double.isNaN(mover.stepSize()) ? "" : " at step size " + Outcome.brief(mover.stepSize()))
                + (walkers > 1 ? " with " + walkers + " walkers" : "")
                + (learn ? "" : ", before it has learned anything");
        return new Trial(on, ready, setting, walkers);
    }
}
