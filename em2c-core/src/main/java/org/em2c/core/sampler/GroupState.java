package org.em2c.core.sampler;

import java.util.List;
import org.em2c.api.Points;
import org.em2c.api.Proposal;
import org.em2c.core.internal.autoregressive.LatentMove;
import org.em2c.core.internal.autoregressive.SavedMixtures;
import org.em2c.core.internal.autoregressive.WeightedSample;
import org.em2c.core.internal.groups.ProductProposal;
import org.em2c.core.internal.modes.ModeSearch;
import org.em2c.core.internal.numerics.Rows;
import org.em2c.core.internal.sparse.DependenceGraph;
import org.em2c.core.toolkit.Tuning;
import org.jspecify.annotations.Nullable;

/**
 * All that one independent group of coordinates carries from one iteration of {@link Auto} to the next.
 *
 * @param coordinates the group, ascending
 * @param proposal its proposal
 * @param modes the modes found so far
 * @param memory weighted points of earlier iterations, if they were close enough to the target to use again
 * @param credit evaluations that exploration has left over, or owes if negative
 * @param angle the step size of the move in latent space
 * @param tuning what has been learned about the user's kernel, if there is one
 * @param localTuning the same for the user's local move
 * @param efficiency the effective size of the last draws at ε = 1, as a share of their number
 * @param archive the latest draws
 * @param graph which coordinates depend on which, if that has been measured
 */
record GroupState(
        int[] coordinates,
        Proposal proposal,
        List<ModeSearch.KnownMode> modes,
        @Nullable Memory memory,
        long credit,
        double angle,
        @Nullable Tuning tuning,
        @Nullable Tuning localTuning,
        double efficiency,
        DrawArchive archive,
        @Nullable DependenceGraph graph) {

    /** A weighted sample, in the form that checkpoints store compactly: its weights are points of one coordinate. */
    record Memory(Points points, Points weights, double effective) {
        static Memory of(WeightedSample sample) {
            return new Memory(Rows.points(sample.x()), Points.wrap(1, sample.weights()), sample.effective());
        }

        WeightedSample sample() {
            return new WeightedSample(Rows.of(points), weights.values(), effective);
        }
    }

    /** Returns the state of a group of which nothing has been learned. */
    static GroupState first(int[] coordinates, Proposal proposal) {
        return first(coordinates, proposal, List.of());
    }

    /** Returns the state of a group of which only some modes are known. */
    static GroupState first(int[] coordinates, Proposal proposal, List<ModeSearch.KnownMode> modes) {
        return new GroupState(
                coordinates, proposal, modes, null, 0, LatentMove.FIRST_ANGLE, null, null, 0, DrawArchive.EMPTY, null);
    }

    GroupState withProposal(Proposal other) {
        return new GroupState(
                coordinates, other, modes, memory, credit, angle, tuning, localTuning, efficiency, archive, graph);
    }

    GroupState withArchive(DrawArchive other) {
        return new GroupState(
                coordinates, proposal, modes, memory, credit, angle, tuning, localTuning, efficiency, other, graph);
    }

    /** Returns the state once the graph has been measured, at a cost that exploration bears. */
    GroupState withGraph(DependenceGraph measured, long cost) {
        return new GroupState(
                coordinates,
                proposal,
                modes,
                memory,
                credit - cost,
                angle,
                tuning,
                localTuning,
                efficiency,
                archive,
                measured);
    }

    static List<int[]> coordinates(List<GroupState> states) {
        return states.stream().map(GroupState::coordinates).toList();
    }

    /** Returns the product of the groups' proposals. */
    static Proposal product(List<GroupState> states) {
        return SavedMixtures.product(states.stream()
                .map(state -> new ProductProposal.Factor(state.coordinates(), state.proposal()))
                .toList());
    }
}
