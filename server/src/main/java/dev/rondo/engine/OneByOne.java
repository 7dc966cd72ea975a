package dev.rondo.engine;

import dev.rondo.db.Database;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Takes the members of a batch that failed one at a time, so that the one at fault holds up no other. */
final class OneByOne {
    /**
     * After this many time-outs in a row the cause is probably shared, such as a locked table, and each further member
     * would hold the thread for as long. Those that are left are still due, and come back in a later batch.
     */
    private static final int TIME_OUTS_IN_A_ROW = 3;

    private OneByOne() {}

    /**
     * An answer that never came may be one member's slow statements, so it is not yet taken for an outage. If it is one,
     * the next transaction fails to get a connection.
     */
    static boolean isOutage(RuntimeException failure) {
        return Database.unavailable(failure) && !Database.unanswered(failure);
    }

    /** Returns the attempts that the work left to send. An outage is no member's fault, and is thrown. */
    static <T> List<Dispatch> run(
            Collection<T> members, Function<T, List<Dispatch>> work, BiConsumer<T, RuntimeException> failed) {
        List<Dispatch> dispatches = new ArrayList<>();
        int timeOuts = 0;
        for (T member : members) {
            try {
                dispatches.addAll(work.apply(member));
                timeOuts = 0;
            } catch (RuntimeException e) {
                if (isOutage(e)) {
                    throw e;
                }
                failed.accept(member, e);
                timeOuts = Database.timedOut(e) || Database.unanswered(e) ? timeOuts + 1 : 0;
                if (timeOuts == TIME_OUTS_IN_A_ROW) {
                    break;
                }
            }
        }
        return dispatches;
    }
}
