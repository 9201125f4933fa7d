package org.em2c.core.internal.modes;

import static org.em2c.core.internal.numerics.Elementary.clamp;
import static org.em2c.core.internal.numerics.Elementary.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.em2c.api.Density;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.toolkit.Weights;

/**
 * One iteration's search for modes that a proposal μ misses: BFGS from random restarts, then a Laplace approximation
 * wherever an ascent ends far above μ.
 */
public final class ModeSearch {
    /** The most modes that are remembered. Each costs one evaluation an iteration. */
    private static final int MOST_MODES = 200;

    /** The most ascents that run side by side. More keeps threads busy, and lets several find the same mode. */
    private static final int LARGEST_BATCH = 32;

    /** No batch starts with fewer evaluations left, and no ascent of a larger batch with fewer than twice as many. */
    private static final int LEAST_EVALUATIONS = 32;

    /** A place is missed where log π/μ exceeds by this much both log Z and its usual value under the target. */
    private static final double MISSED = 1;

    /** A mode with a smaller share of the mass is not worth a component. */
    private static final double LEAST_MASS = 1e-6;

    /** How far a Laplace approximation may overstate the log of a mode's mass. */
    private static final double LAPLACE_ERROR = 2;

    /** How far it may understate it for each coordinate, as under tails like those of a Cauchy distribution. */
    private static final double UNDERSTATEMENT = 0.6;

    /** Laplace masses are rough, so draws are shared among modes by this power of them. */
    private static final double MASS_EXPONENT = 0.5;

    /** A mode whose draws have found no mass so often gets no more. The end of a funnel's neck is such a mode. */
    private static final int MOST_FAILURES = 2;

    private static final int SEVERAL_MODES = 3, MANY_COORDINATES = 4;

    private final Density target;
    private final Proposal proposal;
    private final NoiseLevel noise;
    private final BudgetedDensity density;
    private final List<LaplaceMode> modes = new ArrayList<>();

    /** The estimate of log Z from the draws of μ. */
    private final double drawnLogZ;

    /** The log of the mean of π/μ under the target. */
    private final double usualLogRatio;

    /** The larger of {@link #drawnLogZ} and what the heaviest mode shows log Z to reach. */
    private double logZ;

    /**
     * A mode, as it passes from one iteration to the next.
     *
     * @param mean where it is
     * @param covariance that of its Laplace approximation, row by row
     * @param failures how often the draws of that approximation have found no mass
     */
    public record KnownMode(double[] mean, double[] covariance, int failures) {}

    /**
     * The modes that the proposal misses.
     *
     * @param weights how to share draws among them
     * @param gaussians their Laplace approximations
     */
    public record Missed(double[] weights, List<Whitening> gaussians) {
        public static final Missed NONE = new Missed(new double[0], List.of());

        /** Adds a Gaussian, which gets an average share. */
        public Missed plus(Whitening gaussian) {
            return new Missed(
                    VectorOps.mixture(weights, new double[] {1}, 1.0 / (1 + weights.length)),
                    Stream.concat(gaussians.stream(), Stream.of(gaussian)).toList());
        }
    }

    /** Takes log π/μ at draws of the proposal, and the most that may be spent. */
    public ModeSearch(Density target, NoiseLevel noise, Proposal proposal, double[] logRatios, long limit) {
        this.target = target;
        this.noise = noise;
        this.proposal = proposal;
        double logTotal = Weights.logSumExp(logRatios);
        drawnLogZ = logTotal - log(logRatios.length);
        logZ = drawnLogZ;
        usualLogRatio =
                Double.isFinite(logTotal) ? Weights.logSumExp(VectorOps.scaled(logRatios, 0, 2)) - logTotal : logTotal;
        density = new BudgetedDensity(target, limit);
    }

    /** Returns whether so many modes suggest further ones, in so many dimensions that each is dear to find. */
    public static boolean isMultimodal(int modes, int dimension) {
        return modes >= SEVERAL_MODES && dimension >= MANY_COORDINATES;
    }

    public long spent() {
        return density.spent();
    }

    /**
     * Takes up the modes of earlier iterations. Each is evaluated anew, because a group's density changes by a factor.
     */
    public void recall(List<KnownMode> earlier) {
        List<KnownMode> paid =
                earlier.stream().limit(Math.max(0, density.left())).toList();
        if (paid.isEmpty()) return;
        double[] values =
                density.logDensities(paid.stream().map(KnownMode::mean).toArray(double[][]::new));
        for (int m = 0; m < values.length; m++) {
            KnownMode mode = paid.get(m);
            double value = values[m];
            Whitening.of(mode.mean(), mode.covariance())
                    .ifPresent(gaussian -> add(new LaplaceMode(gaussian, value, mode.failures())));
        }
    }

    /** Records that the draws of some missed modes have found no mass. */
    public void failed(Missed missed) {
        modes.replaceAll(mode -> missed.gaussians.contains(mode.gaussian())
                ? new LaplaceMode(mode.gaussian(), mode.logDensity(), mode.failures() + 1)
                : mode);
    }

    /**
     * Ascends from some given points and then from restarts, in batches that grow, until about {@code effort} is spent.
     *
     * @param firstMetric gives each ascent its first guess of the target's covariance
     */
    public void search(
            List<double[]> first,
            RestartPoints restarts,
            Function<RandomStream, Whitening> firstMetric,
            long effort,
            Stage stage) {
        int done = 0;
        for (int batch = 0;
                (density.spent() < effort || (batch > 0 && batch < first.size()))
                        && density.left() >= LEAST_EVALUATIONS;
                batch++) {
            double[] given = batch < first.size() ? first.get(batch) : null;
            int size = given != null ? 1 : batchSize(done, effort);
            // A third is held back for Laplace approximations.
            long each = density.left() * 2 / 3 / size;
            boolean hasMany = isMultimodal(modes.size(), proposal.dimension());
            Stage inner = stage.stage("wave", batch);

            List<Ended> ended = inner.map(size, index -> {
                RandomStream random = inner.random(index);
                double[][] axes = firstMetric.apply(random).axes();
                double[][] starts = given != null
                        ? new double[][] {given}
                        : hasMany ? restarts.nextOfManyModes(random) : restarts.next(random);
                BfgsAscent ascent = new BfgsAscent(new BudgetedDensity(target, each), noise, starts, axes);
                return new Ended(ascent, ascent.run(modes));
            });
            for (Ended end : ended) density.charge(end.ascent.spent());

            approximate(ended.stream()
                    .filter(Ended::isNew)
                    .map(Ended::ascent)
                    .sorted(Comparator.comparingDouble(ascent -> -ascent.logDensity()))
                    .toList());
            done += size;
        }
    }

    /** Returns the modes to remember, from the heaviest. */
    public List<KnownMode> known() {
        return heaviestFirst()
                .limit(MOST_MODES)
                .map(mode ->
                        new KnownMode(mode.gaussian().mean(), mode.gaussian().covariance(), mode.failures()))
                .toList();
    }

    /** Returns at most so many modes that have mass and that the proposal misses, if there are any. */
    public Optional<Missed> missed(int most) {
        // Under heavy tails all Laplace masses are far too low, so each is judged beside that of the highest mode.
        double highest = modes.stream()
                .max(Comparator.comparingDouble(LaplaceMode::logDensity))
                .map(LaplaceMode::logMass)
                .orElse(logZ);
        double least = clamp(highest, logZ - UNDERSTATEMENT * proposal.dimension(), logZ) + log(LEAST_MASS);
        List<LaplaceMode> heavy = heaviestFirst()
                .filter(mode -> mode.failures() < MOST_FAILURES && mode.logMass() > least)
                .toList();
        double[] logProposal =
                logProposal(heavy.stream().map(mode -> mode.gaussian().mean()).toList());
        List<LaplaceMode> missed = IntStream.range(0, heavy.size())
                .filter(m -> isMissed(heavy.get(m).logDensity(), logProposal[m])
                        || heavy.get(m).logMass() > drawnLogZ + margin())
                .limit(most)
                .mapToObj(heavy::get)
                .toList();
        if (missed.isEmpty()) return Optional.empty();
        return Optional.of(new Missed(
                Weights.normalised(
                        missed.stream().mapToDouble(LaplaceMode::logMass).toArray(), MASS_EXPONENT),
                missed.stream().map(LaplaceMode::gaussian).toList()));
    }

    /** Returns as many ascents as the effort pays for at their mean cost so far, and at most doubles their number. */
    private int batchSize(int done, long effort) {
        long affordable = done == 0 ? 1 : (effort - density.spent()) * done / density.spent();
        long funded = density.left() / (2 * LEAST_EVALUATIONS);
        return (int) Math.max(1, Math.min(Math.min(affordable, funded), Math.min(done, LARGEST_BATCH)));
    }

    private void approximate(List<BfgsAscent> ascents) {
        double[] logProposal =
                logProposal(ascents.stream().map(BfgsAscent::point).toList());
        for (int a = 0; a < logProposal.length; a++) {
            BfgsAscent ascent = ascents.get(a);
            if (isMissed(ascent.logDensity(), logProposal[a]) && !ascent.isAtOneOf(modes))
                LaplaceApproximation.at(ascent, density, noise).ifPresent(this::add);
        }
    }

    private boolean isMissed(double logDensity, double logProposal) {
        return logDensity - logProposal > Math.max(logZ, usualLogRatio) + margin();
    }

    private double margin() {
        return MISSED + noise.absolute();
    }

    private double[] logProposal(List<double[]> points) {
        double[] values = new double[points.size()];
        if (!points.isEmpty()) proposal.logDensity(Points.of(points.toArray(double[][]::new)), values);
        return values;
    }

    private void add(LaplaceMode mode) {
        if (!Double.isFinite(mode.logMass())) return;
        modes.add(mode);
        if (mode.failures() == 0) logZ = Math.max(logZ, mode.logMass() - LAPLACE_ERROR);
    }

    private Stream<LaplaceMode> heaviestFirst() {
        double[] logMasses = modes.stream().mapToDouble(LaplaceMode::logMass).toArray();
        return Arrays.stream(VectorOps.descendingOrder(logMasses)).mapToObj(modes::get);
    }

    /** A finished ascent, and whether it ended away from the known modes. */
    private record Ended(BfgsAscent ascent, boolean isNew) {}
}
