package dev.rondo.store;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.platform.NewIds;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Table;
import org.jooq.UpdatableRecord;
import org.jooq.impl.DSL;

/** Reads and writes single rows of the tables whose key is a merchant and an id. */
public final class Rows {
    private Rows() {}

    public static void insert(Transaction transaction, UpdatableRecord<?> row) {
        transaction.sql().executeInsert(row);
    }

    /** Writes only the columns that were set since the row was read or last written. */
    public static void update(Transaction transaction, UpdatableRecord<?> row) {
        if (row.changed()) {
            transaction.sql().executeUpdate(row);
            row.changed(false);
        }
    }

    /** As {@link #update}, in a transaction of its own. */
    public static void save(Database database, UpdatableRecord<?> row) {
        database.autoCommit(transaction -> {
            update(transaction, row);
            return row;
        });
    }

    /** Returns whether the row was still there. */
    @CanIgnoreReturnValue
    public static boolean delete(Transaction transaction, UpdatableRecord<?> row) {
        return transaction.sql().executeDelete(row) > 0;
    }

    public static <R extends UpdatableRecord<R>> Optional<R> find(
            Transaction transaction, Table<R> table, UUID merchantId, UUID id) {
        return transaction.sql().fetchOptional(table, keyed(table, merchantId, id));
    }

    public static <R extends UpdatableRecord<R>> Optional<R> lock(
            Transaction transaction, Table<R> table, UUID merchantId, UUID id) {
        return transaction
                .sql()
                .selectFrom(table)
                .where(keyed(table, merchantId, id))
                .forNoKeyUpdate()
                .fetchOptional();
    }

    /** Deletes a batch of a merchant's rows that were made before the cutoff and meet the condition, and returns how many. */
    public static int prune(
            Transaction transaction, Table<?> table, UUID merchantId, Instant cutoff, Condition condition) {
        var id = requireNonNull(table.field("id", UUID.class));
        Condition owned = requireNonNull(table.field("merchant_id", UUID.class)).eq(merchantId);
        var old = DSL.select(id)
                .from(table)
                .where(owned, id.lt(NewIds.firstAt(cutoff)), condition)
                .limit(DSL.inline(1000));
        return transaction.sql().deleteFrom(table).where(owned, id.in(old)).execute();
    }

    private static Condition keyed(Table<?> table, UUID merchantId, UUID id) {
        return requireNonNull(table.field("merchant_id", UUID.class))
                .eq(merchantId)
                .and(requireNonNull(table.field("id", UUID.class)).eq(id));
    }
}
