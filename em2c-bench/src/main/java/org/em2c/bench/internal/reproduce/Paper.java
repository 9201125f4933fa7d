package org.em2c.bench.internal.reproduce;

import com.fasterxml.jackson.databind.node.ObjectNode;
import jakarta.inject.Inject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.em2c.bench.internal.csv.CsvFile;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.bench.internal.study.Study;
import org.em2c.bench.internal.study.StudyReader;
import org.em2c.core.internal.spec.Documents;
import org.em2c.core.internal.text.TextFile;

/** Picks the studies that reproduce some of the paper's tables. */
public final class Paper {
    public static final String TITLE = "Entropic Mirror Monte Carlo";

    /** The paper's tables. */
    public enum Table {
        GM4("mixtures-%s.yaml", false),
        MIXTURES("mixtures-%s.yaml", true),
        PLANAR("planar-%s.yaml", true),
        BNN("bnn.yaml", true);

        /** The network takes about an hour, so it runs only when it is named. */
        public static final List<Table> USUAL = List.of(GM4, MIXTURES, PLANAR);

        private final String file;

        /**
         * Whether the arms of its file that have no published figure, and serve the plots alone, go with this table.
         */
        private final boolean hasPlots;

        Table(String file, boolean hasPlots) {
            this.file = file;
            this.hasPlots = hasPlots;
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The ways to read the paper. */
    public enum Reading {
        PRINTED,
        STABILISED,
        BOTH;

        public List<String> labels() {
            return (this == BOTH ? Stream.of(STABILISED, PRINTED) : Stream.of(this))
                    .map(Reading::toString)
                    .toList();
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private final StudyReader reader;

    @Inject
    Paper(StudyReader reader) {
        this.reader = reader;
    }

    /** Returns the study of some tables. An arm that serves the plots alone runs one seed. */
    public Study study(List<Table> tables, Reading readings, int seeds) {
        List<Study.Arm> arms = new ArrayList<>();
        for (String reading : readings.labels()) {
            for (String file :
                    tables.stream().sorted().map(table -> table.file).distinct().toList()) {
                boolean plots = tables.stream().anyMatch(table -> table.file.equals(file) && table.hasPlots);
                for (Study.Arm arm : read(file.replace("%s", reading), seeds).arms()) {
                    List<StudyIndex.Published> wanted = arm.published().stream()
                            .filter(figure -> isIn(figure, tables))
                            .toList();
                    if (!wanted.isEmpty() || (plots && arm.published().isEmpty())) {
                        arms.add(new Study.Arm(
                                reading,
                                arm.target(),
                                arm.sampler(),
                                arm.setup(),
                                wanted.isEmpty() ? arm.seeds().subList(0, 1) : arm.seeds(),
                                wanted));
                    }
                }
            }
        }
        return new Study(TITLE, arms);
    }

    public static boolean isIn(StudyIndex.Published figure, List<Table> tables) {
        return tables.stream().anyMatch(table -> table.toString().equals(figure.table()));
    }

    private Study read(String name, int seeds) {
        return reader.read(
                resource(name),
                Path.of(""),
                TITLE,
                new StudyReader.Overrides(List.of(), seeds),
                file -> CsvFile.resource(Paper.class, file.getFileName().toString()));
    }

    /** Returns the tree of one of the files beside this class. */
    static ObjectNode resource(String name) {
        return (ObjectNode) Documents.read(Path.of(name), TextFile.resource(Paper.class, name));
    }
}
