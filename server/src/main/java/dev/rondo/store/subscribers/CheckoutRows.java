package dev.rondo.store.subscribers;

import static dev.rondo.db.schema.Tables.CHECKOUT_SESSION;
import static dev.rondo.db.schema.Tables.PAYMENT_LINK;

import com.google.protobuf.Message;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CheckoutSessionRecord;
import dev.rondo.db.schema.tables.records.PaymentLinkRecord;
import dev.rondo.store.Checks;
import dev.rondo.store.Listing;
import dev.rondo.store.Rows;
import dev.rondo.store.forms.Form;
import dev.rondo.v1.Consent;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** The rows of checkouts and of payment links. */
public final class CheckoutRows {
    public static final String OPEN = "open";
    public static final String COMPLETED = "completed";
    public static final String EXPIRED = "expired";

    /** Those with a page open at the gateway, or a first payment under way. */
    public static final Checks<CheckoutSessionRecord> CHECKS = new Checks<>(CHECKOUT_SESSION.CHECK_AT);

    public static final Form<Consent> CONSENT = new Form<>(
            "consent",
            1,
            (out, it) -> out.text("terms", it.getTerms())
                    .number("due", it.getAmountDue())
                    .number("recurring", it.getRecurringAmount())
                    .text("address", it.getIpAddress())
                    .text("at", Times.instant(it.getGivenAt())),
            in -> Consent.newBuilder()
                    .setTerms(in.text("terms"))
                    .setAmountDue(in.number("due"))
                    .setRecurringAmount(in.number("recurring"))
                    .setIpAddress(in.text("address"))
                    .setGivenAt(Times.timestamp(in.time("at")))
                    .build());

    /** How long one is kept that never led to a charge. */
    private static final Duration UNUSED_KEPT = Duration.ofDays(30);

    private static final Listing<CheckoutSessionRecord> LISTING =
            new Listing<>(CHECKOUT_SESSION, CHECKOUT_SESSION.ID, CHECKOUT_SESSION.CREATED_AT);
    private static final Listing<PaymentLinkRecord> LINKS =
            new Listing<>(PAYMENT_LINK, PAYMENT_LINK.ID, PAYMENT_LINK.CREATED_AT).ofFew();

    private CheckoutRows() {}

    public static CheckoutSessionRecord get(Transaction transaction, UUID merchantId, UUID id) {
        return Rows.find(transaction, CHECKOUT_SESSION, merchantId, id)
                .orElseThrow(() -> ApiException.notFound("checkout session", "id"));
    }

    public static CheckoutSessionRecord lock(Transaction transaction, UUID merchantId, UUID id) {
        return Rows.lock(transaction, CHECKOUT_SESSION, merchantId, id)
                .orElseThrow(() -> ApiException.notFound("checkout session", "id"));
    }

    public static Listing.Page<CheckoutSessionRecord> list(
            Transaction transaction, UUID merchantId, Message request, @Nullable UUID subscriptionId) {
        return (subscriptionId == null ? LISTING : LISTING.ofFew())
                .fetch(
                        transaction,
                        request,
                        CHECKOUT_SESSION.MERCHANT_ID.eq(merchantId),
                        Listing.ifGiven(CHECKOUT_SESSION.SUBSCRIPTION_ID, subscriptionId));
    }

    /** What the customer agreed to, if the subscription came from a checkout. */
    public static Optional<Consent> consentTo(Transaction transaction, UUID merchantId, UUID subscriptionId) {
        return transaction
                .sql()
                .fetchOptional(
                        CHECKOUT_SESSION,
                        CHECKOUT_SESSION.MERCHANT_ID.eq(merchantId),
                        CHECKOUT_SESSION.SUBSCRIPTION_ID.eq(subscriptionId))
                .map(row -> CONSENT.read(row.getConsent()));
    }

    public static int prune(Transaction transaction, UUID merchantId, Instant now) {
        return Rows.prune(
                transaction,
                CHECKOUT_SESSION,
                merchantId,
                now.minus(UNUSED_KEPT),
                CHECKOUT_SESSION.STATUS.ne(DSL.inline(COMPLETED)).and(CHECKOUT_SESSION.TRIES.eq(DSL.inline(0))));
    }

    public static PaymentLinkRecord link(Transaction transaction, UUID merchantId, UUID id) {
        return Rows.find(transaction, PAYMENT_LINK, merchantId, id)
                .orElseThrow(() -> ApiException.notFound("payment link", "id"));
    }

    public static Listing.Page<PaymentLinkRecord> links(Transaction transaction, UUID merchantId, Message request) {
        return LINKS.fetch(transaction, request, PAYMENT_LINK.MERCHANT_ID.eq(merchantId), DSL.noCondition());
    }
}
