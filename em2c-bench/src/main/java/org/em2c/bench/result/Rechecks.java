package org.em2c.bench.result;

import static java.util.stream.Collectors.joining;

import java.util.List;
import org.em2c.bench.internal.table.TextTable;

/**
 * The result of a verification.
 *
 * @param all a recheck for each sampler and target
 * @param statistical whether changes that are not statistically real are allowed
 */
public record Rechecks(List<Recheck> all, boolean statistical) {
    /** Copies the list. */
    public Rechecks {
        all = List.copyOf(all);
    }

    /** Returns the rechecks that fail the verification. */
    public List<Recheck> failures() {
        return all.stream().filter(this::fails).toList();
    }

    /** Returns whether nothing fails. */
    public boolean passed() {
        return failures().isEmpty();
    }

    /** Throws an {@link AssertionError} that lists the changes, unless the verification passed. */
    public void assertPassed() {
        if (!passed()) throw new AssertionError(toString());
    }

    /** Returns a line for each change, and a count. */
    @Override
    public String toString() {
        List<Recheck> changed = all.stream().filter(Recheck::changed).toList();
        return changed.stream()
                        .map(recheck -> TextTable.oneLine((fails(recheck) ? "FAILED " : "changed ") + recheck.name()
                                        + ": " + recheck.detail())
                                + "\n")
                        .collect(joining())
                + (all.size() - changed.size()) + " of " + all.size() + " results are the same, bit for bit"
                + (changed.isEmpty()
                        ? ""
                        : "; " + changed.size() + " changed, "
                                + changed.stream().filter(Recheck::real).count() + " of them beyond chance")
                + ".\n";
    }

    private boolean fails(Recheck recheck) {
        return statistical ? recheck.real() : recheck.changed();
    }
}
