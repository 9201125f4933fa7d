package org.em2c.core.internal.modes;

import static org.em2c.core.internal.numerics.Elementary.pow;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.em2c.api.Points;
import org.em2c.api.RandomStream;
import org.em2c.core.internal.numerics.Moments;
import org.em2c.core.internal.numerics.VectorOps;

/** Points to restart a search from: draws of the start, and jumps of many lengths from the start and the proposal. */
public final class RestartPoints {
    /** The longest jump, in standard deviations. Lengths are uniform on the log scale, from 1 up to this. */
    private static final double REACH = 30;

    /** Half of the restarts that come from the start take the best of so many draws, which favours wide basins. */
    private static final int BEST_OF = 8;

    /** A draw of the start moves by this many standard deviations, so that no two restarts are the same. */
    private static final double JITTER = 0.02;

    /** The most coordinates that a sparse jump changes. */
    private static final int SPARSE = 3;

    /** The kinds of restart. Each suits another layout of modes, and has its share of the restarts. */
    private enum Kind {
        /** A draw of the start. */
        START(0.3),
        /** A draw of the proposal, with a few coordinates from the start. */
        CROSSOVER(0.15),
        /** A jump from the start. */
        BEYOND_START(0.1),
        /** A jump from the proposal, on the scale of its distance from the start. */
        FAR(0.15),
        /** A jump from the proposal, on its own scale. */
        NEAR(0.2),
        /** A jump along the difference of two draws, which follows correlations and the lines between known modes. */
        DIFFERENTIAL(0.1);

        private final double share;

        Kind(double share) {
            this.share = share;
        }

        static Kind at(double uniform) {
            double reached = 0;
            for (Kind kind : values()) {
                reached += kind.share;
                if (uniform < reached) return kind;
            }
            return DIFFERENTIAL;
        }
    }

    private final Points proposal;
    private final double[] proposalSd;
    private final Points start;
    private final double[] startSd;

    /** How far each coordinate of the start lies from the proposal. */
    private final double[] apart;

    /** Takes draws of the proposal and of the start. */
    public RestartPoints(Points proposal, Points start) {
        this.proposal = proposal;
        this.start = start;
        Moments near = Moments.of(proposal), far = Moments.of(start);
        proposalSd = near.sd();
        startSd = far.sd();
        apart = new double[proposalSd.length];
        Arrays.setAll(apart, j -> Math.abs(near.mean()[j] - far.mean()[j]) + proposalSd[j] + startSd[j]);
    }

    /** Returns a draw of the proposal. */
    public double[] ofProposal(RandomStream random) {
        return proposal.point(random.index(proposal.size()));
    }

    /** Returns one or several points of one kind, of which the best is to be restarted from. */
    public double[][] next(RandomStream random) {
        return next(Kind.at(random.uniform()), random);
    }

    /** Does the same, but takes half of the restarts from the start, where ascents are short and end anywhere. */
    double[][] nextOfManyModes(RandomStream random) {
        return random.uniform() < 0.5 ? new double[][] {ofStart(random)} : next(random);
    }

    private double[][] next(Kind kind, RandomStream random) {
        double length = pow(REACH, random.uniform());
        boolean dense = random.uniform() < 0.5;
        boolean several = (kind == Kind.START || kind == Kind.CROSSOVER) && random.uniform() < 0.5;
        double[][] points = new double[several ? BEST_OF : 1][];
        Arrays.setAll(points, i -> switch (kind) {
            case START -> ofStart(random);
            case CROSSOVER -> crossover(random);
            case BEYOND_START -> jump(ofStart(random), startSd, length, dense, random);
            case FAR -> jump(ofProposal(random), apart, Math.sqrt(length) / 2, dense, random);
            case NEAR -> jump(ofProposal(random), proposalSd, length, dense, random);
            case DIFFERENTIAL -> differential(dense ? 1 : length, random);
        });
        return points;
    }

    private double[] ofStart(RandomStream random) {
        return jump(start.point(random.index(start.size())), startSd, JITTER, true, random);
    }

    private double[] crossover(RandomStream random) {
        double[] point = ofProposal(random);
        double[] other = ofStart(random);
        for (int j : fewCoordinates(point.length, random)) point[j] = other[j];
        return point;
    }

    private double[] differential(double length, RandomStream random) {
        double[] point = ofProposal(random);
        VectorOps.add(point, length, ofProposal(random));
        VectorOps.add(point, -length, ofProposal(random));
        return point;
    }

    private static double[] jump(double[] point, double[] sd, double length, boolean dense, RandomStream random) {
        for (int j : dense ? IntStream.range(0, point.length).toArray() : fewCoordinates(point.length, random))
            point[j] += length * sd[j] * random.normal();
        return point;
    }

    private static int[] fewCoordinates(int dimension, RandomStream random) {
        int[] chosen = new int[1 + random.index(Math.min(SPARSE, dimension))];
        Arrays.setAll(chosen, i -> random.index(dimension));
        return chosen;
    }
}
