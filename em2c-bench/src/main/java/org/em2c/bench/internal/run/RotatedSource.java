package org.em2c.bench.internal.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import org.em2c.api.InvalidInputException;
import org.em2c.api.Points;
import org.em2c.api.Setting;
import org.em2c.api.Target;
import org.em2c.api.TargetSource;
import org.em2c.bench.internal.csv.Table;
import org.em2c.bench.internal.targets.Rotation;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.spec.Binder;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.spec.SpecWriter;
import org.jspecify.annotations.Nullable;

/** A target under the seeded rotation that its key {@code rotation} asks for. */
public record RotatedSource(TargetSource base, long seed) implements TargetSource {
    private static final String KEY = "rotation";

    /** The keys that any target may have besides its own. */
    public record Keys(
            @Setting(
                    help =
                            "The seed of a random rotation, which makes the coordinates depend on each other. The target must have no bounds.")
            @Nullable
            Long rotation) {}

    @Override
    public Target open() {
        Target target = base.open();
        try {
            return Rotation.of(target, seed);
        } catch (InvalidInputException e) {
            target.close();
            throw e.inside(KEY);
        }
    }

    @Override
    public List<Path> inputs() {
        return base.inputs();
    }

    /** Binds a spec, and rotates its target if it asks for that. A target with a setting of that name keeps it. */
    static RunSpec bind(JsonNode tree, Catalogue catalogue, Path folder) {
        Binder binder = new Binder(catalogue, folder);
        boolean ownSetting = catalogue
                .find(Kind.TARGET, tree.path("target").path(Binder.TYPE).asText())
                .filter(entry ->
                        entry.fields().stream().anyMatch(field -> field.name().equals(KEY)))
                .isPresent();
        if (!tree.path("target").has(KEY) || ownSetting) return binder.record(tree, RunSpec.class);
        ObjectNode plain = tree.deepCopy();
        ObjectNode keys =
                plain.objectNode().set(KEY, plain.withObjectProperty("target").remove(KEY));
        RunSpec spec = binder.record(plain, RunSpec.class);
        try {
            Long seed = binder.record(keys, Keys.class).rotation();
            return seed == null ? spec : spec.withTarget(new RotatedSource(spec.target(), seed));
        } catch (InvalidInputException e) {
            throw e.inside("target");
        }
    }

    /** Writes a spec as {@link #bind} reads it. */
    static ObjectNode write(RunSpec spec, SpecWriter writer) {
        if (!(spec.target() instanceof RotatedSource rotated)) return writer.record(spec);
        ObjectNode tree = writer.record(spec.withTarget(rotated.base));
        tree.withObjectProperty("target").put(KEY, rotated.seed);
        return tree;
    }

    /**
     * Returns the draws of a reference file in the rotated coordinates. A file is taken to be in them already, unless
     * its columns have the names that only the target before rotation has.
     */
    Points reference(Table file, List<String> rotatedNames) {
        try (Target target = base.open()) {
            return !target.names().equals(rotatedNames) && file.names().containsAll(target.names())
                    ? Rotation.turn(file.columns(target.names()), seed)
                    : file.columns(rotatedNames);
        }
    }
}
