package org.em2c.bench.internal.cli;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.em2c.api.Start;
import org.em2c.bench.internal.run.RotatedSource;
import org.em2c.bench.internal.run.RunSpec;
import org.em2c.bench.internal.study.StudySpec;
import org.em2c.bench.internal.table.TextTable;
import org.em2c.core.internal.plugin.Kind;
import org.em2c.core.internal.spec.Catalogue;
import org.em2c.core.internal.spec.Field;

/** The reference of all settings, from their declarations. */
final class SettingsReference {
    static final String TITLE =
            "# Settings\n\n`em2c describe --markdown` generates this page from the plugins. Every kernel's id is also a sampler,\nwith the settings of `chain` and of that kernel side by side.\n\n";

    private SettingsReference() {}

    /** The settings of one id. An alias repeats those of two other sections. */
    record Section(String kind, String id, String summary, List<Field> fields, boolean alias) {
        String terminal() {
            StringBuilder text = new StringBuilder(kind + " " + id + ": " + summary + "\n");
            for (Field field : fields)
                text.append("  " + field.name() + " (" + values(field) + "; " + fallback(field, "default ")
                        + ")\n      " + field.help() + "\n");
            return fields.isEmpty() ? text + "  It has no settings.\n" : text.toString();
        }

        String markdown() {
            List<List<String>> rows = fields.stream()
                    .map(field -> List.of(field.name(), values(field), fallback(field, ""), field.help()))
                    .toList();
            return "## " + Character.toUpperCase(kind.charAt(0)) + kind.substring(1) + " `" + id + "`\n\n" + summary
                    + "\n"
                    + (rows.isEmpty()
                            ? ""
                            : "\n"
                                    + new TextTable(
                                                    "",
                                                    List.of("Key", "Value", "Default", "Meaning"),
                                                    Collections.nCopies(4, false),
                                                    rows,
                                                    List.of())
                                            .markdown());
        }

        private static String values(Field field) {
            return field.typeName() + (field.range().isEmpty() ? "" : ", " + field.range());
        }

        private static String fallback(Field field, String prefix) {
            return field.byDefault().isEmpty()
                    ? (field.isNullable() ? "optional" : "required")
                    : prefix + field.byDefault();
        }
    }

    static List<Section> of(Catalogue catalogue) {
        List<Section> sections = new ArrayList<>(List.of(
                new Section("keys of a", "spec", "What `run` reads.", Field.of(RunSpec.class), false),
                new Section(
                        "keys of a",
                        "start",
                        "With none of them, it is uniform between two bounds, log-normal beyond one, and standard normal otherwise.",
                        Field.of(Start.class),
                        false),
                new Section(
                        "keys of any",
                        "target",
                        "What a target may have besides its own settings.",
                        Field.of(RotatedSource.Keys.class),
                        false),
                new Section(
                        "keys of a",
                        "study",
                        "What `compare` reads, besides the keys of a spec. Its budget may be a list.",
                        Field.of(StudySpec.class),
                        false)));
        for (Kind kind : Kind.values()) {
            catalogue
                    .all(kind)
                    .forEach(entry -> sections.add(new Section(
                            kind.toString(), entry.id(), entry.summary(), entry.fields(), entry.inner() != null)));
        }
        return sections;
    }
}
