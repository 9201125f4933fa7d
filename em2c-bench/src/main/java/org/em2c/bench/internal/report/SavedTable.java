package org.em2c.bench.internal.report;

import org.em2c.bench.internal.table.TextTable;

/** A table, with the text of the files that its buttons save. */
record SavedTable(TextTable table, String csv, String markdown, String latex) {
    static SavedTable of(TextTable table, String csv) {
        return new SavedTable(table, csv, table.markdown(), table.latex());
    }

    /** Saves the cells as they are shown. */
    static SavedTable of(TextTable table) {
        return of(table, table.csv());
    }
}
