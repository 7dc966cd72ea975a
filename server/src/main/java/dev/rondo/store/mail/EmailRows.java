package dev.rondo.store.mail;

import static dev.rondo.db.schema.Tables.EMAIL;

import com.google.protobuf.Message;
import dev.rondo.db.Bulk;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.EmailRecord;
import dev.rondo.store.Checks;
import dev.rondo.store.Listing;
import dev.rondo.store.Rows;
import dev.rondo.wire.ApiException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** The rows of messages. */
public final class EmailRows {
    public static final String QUEUED = "queued";
    public static final String SENT = "sent";
    public static final String KEPT = "kept";
    public static final String FAILED = "failed";

    public static final Checks<EmailRecord> CHECKS = new Checks<>(EMAIL.CHECK_AT);

    private static final Duration LIFETIME = Duration.ofDays(90);
    private static final Bulk<EmailRecord> INSERT = Bulk.insertInto(EMAIL);
    private static final Listing<EmailRecord> LISTING = new Listing<>(EMAIL, EMAIL.ID, EMAIL.CREATED_AT);

    private static final Prepared QUEUES = new Prepared("""
            with recursive heads as (
                (select merchant_id, check_at from email where check_at is not null order by merchant_id, check_at limit 1)
                union all
                select next.* from heads, lateral (
                    select merchant_id, check_at from email where check_at is not null and merchant_id > heads.merchant_id
                    order by merchant_id, check_at limit 1) next)
            select merchant_id from heads where check_at <= ?::timestamptz""");

    private EmailRows() {}

    /** Leaves out those whose occasion has a message already. */
    public static void add(Transaction transaction, List<EmailRecord> rows) {
        if (!rows.isEmpty()) {
            INSERT.insertAbsent(transaction, rows, EMAIL.ID);
        }
    }

    /** Looks across merchants, with one probe of the index for each, however long their queues are. */
    public static List<UUID> merchantsWithQueued(Transaction transaction, Instant realNow) {
        return transaction.fetch(QUEUES, row -> row.getObject(1, UUID.class), realNow);
    }

    public static boolean told(Transaction transaction, UUID merchantId, String occasion) {
        return transaction.sql().fetchExists(EMAIL, EMAIL.MERCHANT_ID.eq(merchantId), EMAIL.OCCASION.eq(occasion));
    }

    public static EmailRecord get(Transaction transaction, UUID merchantId, UUID id) {
        return Rows.find(transaction, EMAIL, merchantId, id).orElseThrow(() -> ApiException.notFound("email", "id"));
    }

    public static Listing.Page<EmailRecord> list(
            Transaction transaction,
            UUID merchantId,
            Message request,
            @Nullable UUID customerId,
            @Nullable String kind) {
        return (customerId == null ? LISTING : LISTING.ofFew())
                .fetch(
                        transaction,
                        request,
                        EMAIL.MERCHANT_ID.eq(merchantId),
                        Listing.ifGiven(EMAIL.CUSTOMER_ID, customerId).and(Listing.ifGiven(EMAIL.KIND, kind)));
    }

    public static int prune(Transaction transaction, UUID merchantId, Instant now) {
        return Rows.prune(transaction, EMAIL, merchantId, now.minus(LIFETIME), DSL.noCondition());
    }
}
