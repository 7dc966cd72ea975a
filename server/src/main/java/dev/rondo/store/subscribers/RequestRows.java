package dev.rondo.store.subscribers;

import static dev.rondo.db.schema.Tables.SUBSCRIBER_REQUEST;

import com.google.protobuf.Message;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.SubscriberRequestRecord;
import dev.rondo.store.Checks;
import dev.rondo.store.Listing;
import dev.rondo.store.Rows;
import dev.rondo.wire.ApiException;
import java.util.UUID;

/** What was sent through the forms that need no login. */
public final class RequestRows {
    public static final String PORTAL_LINK = "portal_link";
    public static final String CANCELLATION = "cancellation";
    public static final String WITHDRAWAL = "withdrawal";

    public static final String RECEIVED = "received";
    public static final String CARRIED_OUT = "carried_out";
    public static final String NEEDS_ATTENTION = "needs_attention";
    public static final String RESOLVED = "resolved";

    public static final Checks<SubscriberRequestRecord> CHECKS = new Checks<>(SUBSCRIBER_REQUEST.CHECK_AT);

    private static final Listing<SubscriberRequestRecord> LISTING =
            new Listing<>(SUBSCRIBER_REQUEST, SUBSCRIBER_REQUEST.ID, SUBSCRIBER_REQUEST.CREATED_AT);

    private RequestRows() {}

    /** A cancellation or withdrawal. */
    public static SubscriberRequestRecord get(Transaction transaction, UUID merchantId, UUID id) {
        return Rows.find(transaction, SUBSCRIBER_REQUEST, merchantId, id)
                .filter(row -> !row.getKind().equals(PORTAL_LINK))
                .orElseThrow(() -> ApiException.notFound("cancellation request", "id"));
    }

    /** The cancellations and withdrawals. */
    public static Listing.Page<SubscriberRequestRecord> list(
            Transaction transaction, UUID merchantId, Message request) {
        return LISTING.fetch(
                transaction,
                request,
                SUBSCRIBER_REQUEST.MERCHANT_ID.eq(merchantId),
                SUBSCRIBER_REQUEST.KIND.ne(PORTAL_LINK));
    }
}
