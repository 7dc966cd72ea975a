package dev.rondo.store.merchants;

import static dev.rondo.db.schema.Tables.MERCHANT;

import com.google.protobuf.Message;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CounterRecord;
import dev.rondo.db.schema.tables.records.MerchantRecord;
import dev.rondo.platform.Stored;
import dev.rondo.store.Listing;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import org.jooq.impl.DSL;

/** Creates, lists and edits merchants as rows. {@link Merchants} loads one for billing. */
public final class MerchantRows {
    private static final Listing<MerchantRecord> LISTING = new Listing<>(MERCHANT, MERCHANT.ID, MERCHANT.CREATED_AT);

    private MerchantRows() {}

    /** Inserts the merchant, with each of its counters at zero. */
    public static void insert(Transaction transaction, MerchantRecord row) {
        transaction.sql().executeInsert(row);
        for (Counter counter : Counter.values()) {
            transaction.sql().executeInsert(new CounterRecord(row.getId(), Stored.word(counter), 0L));
        }
    }

    /** Writes only the columns that {@code edit} sets, so that a concurrent change to the others is kept. */
    public static void update(Transaction transaction, MerchantRecord row, Consumer<MerchantRecord> edit) {
        row.changed(false);
        edit.accept(row);
        transaction.sql().executeUpdate(row);
    }

    /** Makes other transactions that lock or update this merchant wait until this one ends. */
    public static void lock(Transaction transaction, UUID merchantId) {
        transaction
                .sql()
                .selectOne()
                .from(MERCHANT)
                .where(MERCHANT.ID.eq(merchantId))
                .forNoKeyUpdate()
                .execute();
    }

    /** A page of all the merchants, for the operator. */
    public static Listing.Page<MerchantRecord> list(Transaction transaction, Message paging) {
        return LISTING.fetch(transaction, paging, DSL.noCondition(), DSL.noCondition());
    }

    public static List<UUID> allIds(Transaction transaction) {
        return transaction.sql().fetchValues(DSL.select(MERCHANT.ID).from(MERCHANT));
    }
}
