package dev.rondo.csv;

import java.util.List;

/**
 * What came of an import. If there are problems, nothing was written.
 *
 * @param imported subscriptions that were created, or in a dry run would be
 * @param problems the first {@value #MAX_PROBLEMS} of {@code problemCount}, in the order of the file
 * @param notes what was concluded about the file, for its owner to confirm
 */
public record ImportReport(
        int rows, int imported, int alreadyImported, int problemCount, List<Problem> problems, List<String> notes) {
    public static final int MAX_PROBLEMS = 10_000;

    /**
     * What is wrong, and where.
     *
     * @param row the line of the file, from 1; 0 if the whole file is meant
     * @param column empty if the whole row is meant
     */
    public record Problem(int row, String column, String message) {
        @Override
        public String toString() {
            String place = row == 0 ? "The file" : "Row " + row;
            return place + (column.isEmpty() ? "" : ", " + column) + ": " + message;
        }
    }

    public boolean ok() {
        return problemCount == 0;
    }
}
