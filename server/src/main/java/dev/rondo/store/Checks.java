package dev.rondo.store;

import static java.util.Objects.requireNonNull;

import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Table;
import org.jooq.TableField;
import org.jooq.UpdatableRecord;
import org.jooq.impl.DSL;

/**
 * The rows of one table that a node must look at by some time. Claiming a row moves that time on, which is the claimer's
 * lease: if the node stops, the row comes up again.
 */
public final class Checks<R extends UpdatableRecord<R>> {
    private final Table<R> table;
    private final Field<UUID> merchantId;
    private final TableField<R, Instant> checkAt;
    private final Condition among;
    private final Prepared merchants;

    public Checks(TableField<R, Instant> checkAt) {
        this(checkAt, DSL.noCondition());
    }

    /** @param among which of the table's rows are meant; it has no bind values */
    public Checks(TableField<R, Instant> checkAt, Condition among) {
        this.table = requireNonNull(checkAt.getTable());
        this.merchantId = requireNonNull(table.field("merchant_id", UUID.class));
        this.checkAt = checkAt;
        this.among = among;
        this.merchants = Prepared.of(
                Prepared.SQL.selectDistinct(merchantId).from(table).where(among, checkAt.le(Prepared.value(checkAt))));
    }

    /** Looks across merchants. */
    public List<UUID> merchantsWithSome(Transaction transaction, Instant realNow) {
        return transaction.fetch(merchants, row -> row.getObject(1, UUID.class), realNow);
    }

    /** Leases the row that has waited longest, if one is due. It must be called in a transaction. */
    public Optional<R> claim(Transaction transaction, UUID merchant, Instant realNow, Duration lease) {
        Optional<R> due = transaction
                .sql()
                .selectFrom(table)
                .where(merchantId.eq(merchant), among, checkAt.le(realNow))
                .orderBy(checkAt)
                .limit(DSL.inline(1))
                .forNoKeyUpdate()
                .skipLocked()
                .fetchOptional();
        due.ifPresent(row -> {
            row.set(checkAt, realNow.plus(lease));
            Rows.update(transaction, row);
        });
        return due;
    }
}
