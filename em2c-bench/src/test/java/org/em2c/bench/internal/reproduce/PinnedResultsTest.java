package org.em2c.bench.internal.reproduce;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.inject.Injector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.em2c.bench.Em2cCommand;
import org.em2c.bench.internal.rank.Verdict;
import org.em2c.bench.internal.run.Setups;
import org.em2c.bench.internal.store.StoredSpecs;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.study.Study;
import org.em2c.bench.internal.verify.Baseline;
import org.em2c.bench.internal.wiring.Wiring;
import org.em2c.core.internal.spec.Json;
import org.junit.jupiter.api.Test;

class PinnedResultsTest {
    private final Baseline pinned = Baseline.of(Pins.builtIn(), Path.of(Pins.FILE));

    @Test
    void aQuickSubsetHoldsBitForBit() {
        assertThat(Em2cCommand.ok("verify", "--quick").out()).containsPattern("(\\d\\d) of \\1 results are the same");
    }

    @Test
    void everyPublishedCellIsPinnedInBothReadingsAsItsStudyFileDescribesIt() {
        assertThat(pinned.intact()).isTrue();
        assertThat(Verdict.of(pinned.index()))
                .hasSize(2 * 79)
                .noneMatch(verdict -> verdict.outcome() == Verdict.Outcome.FAILED);
        Injector injector = Wiring.injector(getClass().getClassLoader());
        Setups setups = injector.getInstance(Setups.class);
        Study study = injector.getInstance(Paper.class).study(List.of(Paper.Table.values()), Paper.Reading.BOTH, 1);
        assertThat(pinned.index().arms().stream().map(arm -> describe(arm, setups)))
                .containsExactlyInAnyOrderElementsOf(study.arms().stream()
                        .filter(arm -> !arm.published().isEmpty())
                        .map(arm -> describe(Study.index(arm, List.of()), setups))
                        .toList());
    }

    @Test
    void theDocsGiveThePinnedVerdicts() throws IOException {
        assertThat(Files.readString(Em2cCommand.project("docs/reproduction.md")))
                .contains(Pins.verdicts(pinned.index()));
    }

    /** Reads the spec again, so that settings which are newer than a pinned result show with their defaults. */
    private static String describe(StudyIndex.Arm arm, Setups setups) {
        return arm.name()
                + Json.compact(setups.prepare(StoredSpecs.upgraded(arm.spec()), Path.of(""))
                        .tree())
                + arm.published();
    }
}
