package dev.rondo.csv;

import dev.rondo.csv.ImportReport.Problem;
import dev.rondo.v1.ImportRow;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Finds rows that repeat an earlier one anywhere in the file. The server sees only one batch at a time. */
final class Duplicates {
    private record First(int row, boolean hasId) {}

    private final Map<String, Integer> byId = new HashMap<>();
    private final Map<String, First> byEmailAndPlan = new HashMap<>();

    Optional<Problem> check(int number, ImportRow row) {
        boolean hasId = !row.getExternalId().isEmpty();
        Integer sameId = hasId ? byId.putIfAbsent(row.getExternalId(), number) : null;
        if (sameId != null) {
            return Optional.of(new Problem(number, "external_id", "is the same as in row " + sameId));
        }
        String key = (row.getEmail() + " " + row.getPlanCode()).toLowerCase(Locale.ROOT);
        First first = row.getEmail().isEmpty() ? null : byEmailAndPlan.putIfAbsent(key, new First(number, hasId));
        return first == null || (hasId && first.hasId())
                ? Optional.empty()
                : Optional.of(new Problem(
                        number,
                        "external_id",
                        "row %d has the same email and plan. Remove one, or give each its own external_id"
                                .formatted(first.row())));
    }
}
