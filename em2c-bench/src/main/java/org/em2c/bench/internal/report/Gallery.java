package org.em2c.bench.internal.report;

import java.nio.file.Files;
import java.util.List;
import java.util.function.Consumer;
import org.em2c.api.InvalidInputException;
import org.em2c.bench.internal.store.OutputFolder;
import org.em2c.bench.internal.store.Sealed;
import org.em2c.bench.internal.store.StudyIndex;
import org.em2c.core.internal.spec.Json;
import org.jspecify.annotations.Nullable;

/**
 * Figures that belong to a study, such as those of the paper that it reproduces. They name its arms by their labels,
 * and lie in its folder, so that the report can be redrawn. A figure is drawn for each reading that ran any of its
 * arms.
 *
 * @param study the title of that study
 * @param notes what a reader of its verdicts and figures should know
 */
public record Gallery(int formatVersion, String study, List<String> notes, List<Figure> figures) {
    public static final String FILE = "figures.json";

    /** What a figure shows. The first kind puts all its targets in one figure, and the others make one for each. */
    public enum Kind {
        /** A panel of the reference of each target. */
        REFERENCE,
        /** A panel of the final draws of each series. */
        DRAWS,
        /** The same, after a panel of the start. */
        START_AND_DRAWS,
        /** A row for each series, and a column for each of a few iterations. */
        FRAMES,
        /** The same, headed by the evaluations spent, for a sampler whose own iterations are too many to record. */
        FRAMES_BY_COST,
        /** The first metric by iteration, with a line for each series. */
        CURVES
    }

    /**
     * One figure, or one for each target.
     *
     * @param densities exact densities to draw above frames in one dimension
     */
    public record Figure(
            String title,
            String caption,
            Kind kind,
            List<String> targets,
            List<Series> series,
            @Nullable Densities densities) {}

    /**
     * One arm of a figure.
     *
     * @param sampler its label in the study
     * @param label its label in the figure
     * @param panel the title of the panel that its curve is drawn in
     */
    public record Series(
            String sampler, String label, @Nullable String panel) {}

    /**
     * Densities at common nodes.
     *
     * @param iterates the start, and then one for each iteration
     */
    public record Densities(double[] nodes, double[] target, List<double[]> iterates) {}

    /** Puts the gallery in the folder of its study. */
    public void store(OutputFolder folder) {
        folder.write(FILE, Json.compact(Sealed.seal(this)));
    }

    /**
     * Returns the gallery of a study, which for most is empty.
     *
     * @param omit is told if there is a file that cannot be read
     */
    static Gallery of(StudyIndex index, OutputFolder folder, Consumer<String> omit) {
        try {
            if (Files.exists(folder.resolve(FILE))) {
                Gallery found = Sealed.read(folder.resolve(FILE), Gallery.class);
                if (found.study.equals(index.title())) return found;
            }
        } catch (InvalidInputException e) {
            omit.accept("No figure is drawn from " + FILE + ". " + e.getMessage());
        }
        return new Gallery(Json.FORMAT_VERSION, index.title(), List.of(), List.of());
    }
}
