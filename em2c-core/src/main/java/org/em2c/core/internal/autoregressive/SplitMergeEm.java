package org.em2c.core.internal.autoregressive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.RandomStream;
import org.em2c.api.Stage;
import org.em2c.core.internal.numerics.Elementary;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.numerics.VectorOps;
import org.em2c.core.internal.numerics.Whitening;
import org.em2c.core.toolkit.Weights;

/**
 * Fits mixtures of autoregressive Gaussians to a weighted sample, by stochastic EM (Celeux and Diebolt, 1985) from the
 * mixture before. Components merge and split for as long as a penalised likelihood improves.
 */
public final class SplitMergeEm {
    /** No component is split once there are so many. */
    private static final int MOST_COMPONENTS = 64;
    /** A component with less of the mass is dropped. */
    private static final double LEAST_MASS = 1e-8;

    /** So many points of a cluster show how it overlaps the others; fewer where there are very many, to save time. */
    private static final int PROBES = 48, FEW_PROBES = 16;

    /** The most rounds of a fit from nothing, and the most times that one refit splits a component's descendants. */
    private static final int ROUNDS = 4, SPLIT_DEPTH = 4;

    /** A merge is tried where another component has this share of the density at a cluster's points. */
    private static final double LEAST_OVERLAP = 0.05;

    /** A merge saves only this share of the penalty of a split, so that a pair is not split and merged by turns. */
    private static final double MERGE_PENALTY = 0.5;

    /** Dropping a cluster saves only this share of that penalty, since its points are not fitted again first. */
    private static final double DROP_PENALTY = 0.25;

    /** No cluster is dropped that has this much of the mass, or whose points would each lose this much log density. */
    private static final double HEAVY = 0.2, MOST_LOSS = 1;

    private SplitMergeEm() {}

    /** Fits a mixture from nothing. */
    public static AutoregressiveMixture fit(WeightedSample sample, double tail, Stage stage) {
        AutoregressiveMixture mixture = AutoregressiveMixture.of(
                new double[] {1},
                List.of(AutoregressiveGaussian.linear(
                        Whitening.diagonal(Moments.of(Rows.points(sample.x()), sample.weights())))),
                tail);
        for (int round = 0, before = 0; round < ROUNDS && mixture.size() > before; round++) {
            before = mixture.size();
            mixture = refit(mixture, sample, true, stage.stage("round", round));
        }
        return mixture.size() == 1 ? mixture : refit(mixture, sample, false, stage.stage("last", 0));
    }

    /** Fits a single component from nothing. */
    static AutoregressiveGaussian fitOne(WeightedSample sample, Stage stage) {
        WeightedSample few = sample.thinned(mostPoints(sample), stage.random(0));
        Whitening diagonal = Whitening.diagonal(Moments.of(Rows.points(few.x()), few.weights()));
        return Cluster.fit(
                        1,
                        few,
                        AutoregressiveGaussian.linear(
                                ShrunkFit.of(diagonal, few).whitening()))
                .component();
    }

    /** Fits a mixture from an earlier one, whose components are split only if it may {@code grow}. */
    public static AutoregressiveMixture refit(
            AutoregressiveMixture previous, WeightedSample sample, boolean grow, Stage stage) {

        List<Cluster> clusters =
                merge(assign(previous, sample, stage.stage("assign", 0)), sample.effective(), stage.stage("merge", 0));
        if (grow) clusters = split(clusters, stage);
        if (clusters.size() > 1) clusters = assign(mixture(clusters, 0), sample, stage.stage("assign", 1));
        return mixture(clusters, previous.tail());
    }

    /** Returns the mixture with the weights that a sample gives its components, and without those that get none. */
    public static AutoregressiveMixture reweighted(AutoregressiveMixture mixture, WeightedSample sample, Stage stage) {
        int[][] members = members(mixture, sample, stage);
        return mixture(
                IntStream.range(0, members.length)
                        .mapToObj(k -> new Cluster(
                                sample.mass(members[k]),
                                sample,
                                mixture.components().get(k)))
                        .filter(cluster -> cluster.mass() >= LEAST_MASS)
                        .toList(),
                mixture.tail());
    }

    private static int[][] members(AutoregressiveMixture mixture, WeightedSample sample, Stage stage) {
        return Rows.byLabel(
                mixture.withTail(0).assign(sample.x(), stage.stage("label", 0)).labels(), mixture.size());
    }

    private static AutoregressiveMixture mixture(List<Cluster> clusters, double tail) {
        return AutoregressiveMixture.of(
                clusters.stream().mapToDouble(cluster -> cluster.mass()).toArray(),
                clusters.stream().map(Cluster::component).toList(),
                tail);
    }

    private static List<Cluster> assign(AutoregressiveMixture mixture, WeightedSample sample, Stage stage) {
        int[][] members = members(mixture, sample, stage);
        int[] alive = IntStream.range(0, members.length)
                .filter(k -> sample.mass(members[k]) >= LEAST_MASS)
                .toArray();
        return stage.map(
                alive.length,
                a -> Cluster.fit(
                        sample.mass(members[alive[a]]),
                        sample.select(members[alive[a]]).tempered().thinned(mostPoints(sample), stage.random(a)),
                        mixture.components().get(alive[a])));
    }

    /** Returns the most points that a component is fitted to. More would cost much time, and improve the fit little. */
    private static int mostPoints(WeightedSample sample) {
        return Math.min(2000 + 150 * sample.dimension(), 10_000);
    }

    private static List<Cluster> split(List<Cluster> clusters, Stage stage) {
        List<Cluster> settled = new ArrayList<>();
        List<Cluster> open = clusters;
        for (int level = 0;
                level < SPLIT_DEPTH && !open.isEmpty() && settled.size() + open.size() < MOST_COMPONENTS;
                level++) {
            Stage inner = stage.stage("split", level);
            List<Cluster> trying = open;
            List<List<Cluster>> parts =
                    inner.map(trying.size(), k -> trying.get(k).split(inner.random(k)));
            open = new ArrayList<>();
            for (int k = 0; k < trying.size(); k++) {
                if (parts.get(k).isEmpty()) settled.add(trying.get(k));
                open.addAll(parts.get(k));
            }
        }
        settled.addAll(open);
        return settled;
    }

    /**
     * Goes through the clusters from the lightest. One is dropped if the others explain its points so well that the
     * likelihood loses less than its penalty. Any other is paired with the unpaired cluster that overlaps it most, and
     * the two are merged if the penalised likelihood gains.
     */
    private static List<Cluster> merge(List<Cluster> clusters, double effective, Stage stage) {
        int count = clusters.size();
        if (count == 1) return clusters;
        int probes = count > MOST_COMPONENTS ? FEW_PROBES : PROBES;
        AutoregressiveMixture mixture = mixture(clusters, 0);
        List<double[][]> shares = stage.map(count, k -> {
            WeightedSample sample = clusters.get(k).sample();
            return mixture.shares(Rows.select(
                    sample.x(),
                    Weights.systematic(
                            sample.weights(), probes, stage.stage("probe", k).random(0))));
        });
        boolean[] taken = new boolean[count];
        boolean[] dropped = new boolean[count];
        List<List<Cluster>> candidates = new ArrayList<>();
        for (int k : VectorOps.descendingOrder(VectorOps.scaled(mixture.weights(), 0, -1))) {
            if (taken[k]) continue;
            taken[k] = true;
            double[] others = new double[probes];
            double[] shared = new double[count];
            for (int other = 0; other < count; other++) {
                if (other != k && !dropped[other]) VectorOps.add(others, 1, shares.get(k)[other]);
                shared[other] = taken[other] ? 0 : Weights.sum(shares.get(k)[other]) / probes;
            }
            double loss =
                    -Weights.sum(Arrays.stream(others).map(Elementary::log).toArray()) / probes;
            dropped[k] = loss < MOST_LOSS
                    && clusters.get(k).mass() < HEAVY
                    && loss * clusters.get(k).mass() * effective < DROP_PENALTY * Cluster.penalty(mixture.dimension());
            if (dropped[k]) continue;
            int partner = VectorOps.argMax(shared);
            boolean paired = shared[partner] > LEAST_OVERLAP;
            candidates.add(paired ? List.of(clusters.get(k), clusters.get(partner)) : List.of(clusters.get(k)));
            taken[partner] |= paired;
        }
        return stage.map(candidates.size(), t -> merge(candidates.get(t), stage.random(t))).stream()
                .flatMap(List::stream)
                .toList();
    }

    private static List<Cluster> merge(List<Cluster> pair, RandomStream random) {
        if (pair.size() == 1) return pair;
        Cluster light = pair.get(0), heavy = pair.get(1);
        double mass = light.mass() + heavy.mass();
        WeightedSample both = light.sample().plus(heavy.sample(), heavy.mass() / mass);
        Cluster one = Cluster.fit(mass, both.thinned(mostPoints(both), random), heavy.component());

        return one.advantageOver(light, heavy, MERGE_PENALTY) > 0 ? List.of(one) : pair;
    }
}
