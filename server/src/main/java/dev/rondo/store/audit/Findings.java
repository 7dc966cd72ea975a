package dev.rondo.store.audit;

import dev.rondo.v1.Audit;
import java.util.HashMap;
import java.util.Map;
import org.jooq.DSLContext;

/** Counts every difference, and keeps the first few of each check. */
final class Findings {
    static final int KEPT_PER_CHECK = 100;

    private final Audit.Builder audit;
    private final Map<String, Long> counts = new HashMap<>();

    Findings(Audit.Builder audit) {
        this.audit = audit;
    }

    void add(String check, String subject, String message) {
        audit.setDifferenceCount(audit.getDifferenceCount() + 1);
        if (counts.merge(check, 1L, Long::sum) <= KEPT_PER_CHECK) {
            audit.addDifferencesBuilder().setCheck(check).setSubject(subject).setMessage(message);
        }
    }

    /** Adds the rows of a query for a subject and a message. Only those that are kept leave the database. */
    void addAll(DSLContext sql, String check, String query) {
        var rows = sql.fetch("select *, count(*) over () from (" + query + ") found limit " + KEPT_PER_CHECK);
        rows.forEach(row -> add(check, row.get(0, String.class), row.get(1, String.class)));
        if (rows.isNotEmpty()) {
            audit.setDifferenceCount(audit.getDifferenceCount() + rows.get(0).get(2, Long.class) - rows.size());
        }
    }
}
