package org.em2c.bench.internal.reproduce;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.em2c.bench.Em2cCommand;
import org.em2c.bench.internal.rank.Verdict;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.study.Study;
import org.em2c.bench.internal.verify.Baseline;
import org.em2c.core.internal.spec.Json;
import org.em2c.core.internal.wiring.Wiring;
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
        Study study = Wiring.injector(getClass().getClassLoader())
                .getInstance(Paper.class)
                .study(List.of(Paper.Table.values()), Paper.Reading.BOTH, 1);
        assertThat(pinned.index().arms().stream().map(PinnedResultsTest::describe))
                .containsExactlyInAnyOrderElementsOf(study.arms().stream()
                        .filter(arm -> !arm.published().isEmpty())
                        .map(arm -> describe(Study.index(arm, List.of())))
                        .toList());
    }

    @Test
    void theDocsGiveThePinnedVerdicts() throws IOException {
        assertThat(Files.readString(Em2cCommand.project("docs/reproduction.md")))
                .contains(Pins.verdicts(pinned.index()));
    }

    private static String describe(StudyIndex.Arm arm) {
        return arm.name() + Json.compact(arm.spec()) + arm.published();
    }
}
