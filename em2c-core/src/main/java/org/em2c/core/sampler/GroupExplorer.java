package org.em2c.core.sampler;

import java.util.List;
import java.util.stream.IntStream;
import org.em2c.api.Population;
import org.em2c.api.Stage;
import org.em2c.core.internal.modes.ModeSearch;

/** The explorer of {@link Auto}, for one group and one iteration: the search for modes, or a kernel plugin. */
interface GroupExplorer extends Em2cIteration.Explorer {
    /** Returns what it has spent of the allowance for exploration. */
    long spent();

    /** Returns the share of the mass that it has found where the proposal had almost none, as far as it can tell. */
    default double newMass() {
        return 0;
    }

    /** Returns the modes that are known after it has run. */
    default List<ModeSearch.KnownMode> modes() {
        return List.of();
    }

    /** Returns Algorithm 1's explorer, which moves copies of as many of the draws as some evaluations pay for. */
    static GroupExplorer of(GroupKernel kernel, long evaluations) {
        return new GroupExplorer() {
            @Override
            public Pool explore(Draws x, Stage stage) {
                int count = kernel.affordable(evaluations, x.size());
                if (count == 0) return new Pool(x, null);
                // Draws are independent, so the first ones stand for all.
                Population copies =
                        x.particles().select(IntStream.range(0, count).toArray(), stage);
                return new Pool(x, Draws.of(kernel.move(copies, evaluations, true, stage), x.proposal(), stage));
            }

            @Override
            public long spent() {
                return kernel.spent();
            }
        };
    }
}
