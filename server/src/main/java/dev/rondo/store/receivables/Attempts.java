package dev.rondo.store.receivables;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.ATTEMPT;
import static dev.rondo.db.schema.Tables.PAYMENT;

import com.google.protobuf.Message;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.db.Bulk;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.AttemptRecord;
import dev.rondo.store.Checks;
import dev.rondo.store.Listing;
import dev.rondo.store.forms.Vocabularies;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** The charges and refunds that are under way. Each has a lease, and when that runs out any node may ask the gateway. */
public final class Attempts {
    /** How long a node has to get an answer before any node may ask again. */
    public static final Duration LEASE = Duration.ofSeconds(20);

    private static final Duration FIRST_PAUSE = Duration.ofMillis(250);
    private static final int MAX_QUADRUPLINGS = 6;

    static final Bulk<AttemptRecord> UPDATE = Bulk.update(
            ATTEMPT,
            ATTEMPT.PAYMENT_METHOD_ID,
            ATTEMPT.STATUS,
            ATTEMPT.GATEWAY_REFERENCE,
            ATTEMPT.CODE,
            ATTEMPT.STATUS_CHECKS,
            ATTEMPT.LEASE_UNTIL);

    /** The charges that customers are making on the gateway's page. They are never taken over, only looked at. */
    public static final Checks<AttemptRecord> ATTENDED =
            new Checks<>(ATTEMPT.LEASE_UNTIL, ATTEMPT.PAYMENT_METHOD_ID.isNull());

    private static final Condition IN_TRANSIT =
            ATTEMPT.CODE.in(DSL.inline(Outcome.PROCESSING), DSL.inline(Outcome.PENDING));

    private static final Condition LAPSED =
            ATTEMPT.LEASE_UNTIL.le(value(ATTEMPT.LEASE_UNTIL)).and(ATTEMPT.PAYMENT_METHOD_ID.isNotNull());
    private static final Prepared CLAIM = Prepared.of(SQL.selectFrom(ATTEMPT)
            .where(is(ATTEMPT.MERCHANT_ID), LAPSED)
            .limit(DSL.param(Integer.class))
            .forNoKeyUpdate()
            .skipLocked());
    private static final Prepared HOLD = Prepared.of(SQL.selectOne()
            .from(ATTEMPT)
            .where(is(ATTEMPT.MERCHANT_ID), isAny(ATTEMPT.SUBJECT_ID))
            .forNoKeyUpdate());
    private static final Prepared MERCHANTS =
            Prepared.of(SQL.selectDistinct(ATTEMPT.MERCHANT_ID).from(ATTEMPT).where(LAPSED));
    private static final Prepared LATEST_PAID = new Prepared("""
            select reference from payment
            where merchant_id = ?::uuid and paid_at is not null
              and kind = 'charge' and payment_method_id is not null and reference is not null
            order by paid_at desc, id desc limit 3""");

    private static final Listing<AttemptRecord> LISTING = new Listing<>(ATTEMPT, ATTEMPT.ID, ATTEMPT.ATTEMPTED_AT);

    private Attempts() {}

    /** Whether a charge to this payment method is under way. */
    public static boolean charging(Transaction transaction, UUID merchantId, UUID cardId) {
        return transaction
                .sql()
                .fetchExists(
                        ATTEMPT,
                        ATTEMPT.MERCHANT_ID.eq(merchantId),
                        ATTEMPT.PAYMENT_METHOD_ID.eq(cardId),
                        ATTEMPT.KIND.eq("charge"));
    }

    /** Looks across merchants. */
    public static List<UUID> merchantsWithLapsedLeases(Transaction transaction, Instant realNow) {
        return transaction.fetch(MERCHANTS, row -> row.getObject(1, UUID.class), realNow);
    }

    /** Leases attempts whose lease has run out. They become unknown, since nobody can now know that they were never sent. */
    public static List<AttemptRecord> takeOver(Transaction transaction, UUID merchantId, Instant realNow, int limit) {
        List<AttemptRecord> rows = transaction.fetch(CLAIM, ATTEMPT, merchantId, realNow, limit);
        for (AttemptRecord row : rows) {
            row.setStatus(Vocabularies.PAYMENT_STATES.write(Payment.State.UNKNOWN));
            row.setLeaseUntil(realNow.plus(LEASE));
        }
        transaction.writeAll(UPDATE, rows);
        return rows;
    }

    /** Has an attempt asked after now, if it is one that waits for a customer or a bank. No node is sending such a one. */
    public static void wake(Transaction transaction, UUID merchantId, UUID id, Instant realNow) {
        transaction
                .sql()
                .update(ATTEMPT)
                .set(ATTEMPT.LEASE_UNTIL, realNow)
                .where(
                        ATTEMPT.MERCHANT_ID.eq(merchantId),
                        ATTEMPT.ID.eq(id),
                        ATTEMPT.GATEWAY_REFERENCE.isNotNull(),
                        IN_TRANSIT.or(ATTEMPT.PAYMENT_METHOD_ID.isNull()))
                .execute();
    }

    /** The charges and refunds that are between banks. */
    public static List<AttemptRecord> inTransit(Transaction transaction, UUID merchantId) {
        return transaction.sql().fetch(ATTEMPT, ATTEMPT.MERCHANT_ID.eq(merchantId), IN_TRANSIT);
    }

    /** The charges that a customer, or else any of the merchant's, is making on the gateway's page. */
    public static List<AttemptRecord> attended(Transaction transaction, UUID merchantId, @Nullable UUID customerId) {
        return transaction
                .sql()
                .fetch(
                        ATTEMPT,
                        ATTEMPT.MERCHANT_ID.eq(merchantId),
                        ATTEMPT.PAYMENT_METHOD_ID.isNull(),
                        Listing.ifGiven(ATTEMPT.CUSTOMER_ID, customerId));
    }

    /** Keeps other nodes from taking over the subjects' attempts until the commit. */
    public static void hold(Transaction transaction, UUID merchantId, Collection<UUID> subjectIds) {
        transaction.fetch(HOLD, row -> true, merchantId, subjectIds);
    }

    public static Listing.Page<AttemptRecord> listUnknown(Transaction transaction, UUID merchantId, Message request) {
        return LISTING.fetch(transaction, request, ATTEMPT.MERCHANT_ID.eq(merchantId), ATTEMPT.STATUS.eq("unknown"));
    }

    public static Optional<AttemptRecord> find(Transaction transaction, UUID merchantId, UUID id) {
        return transaction.sql().fetchOptional(ATTEMPT, ATTEMPT.MERCHANT_ID.eq(merchantId), ATTEMPT.ID.eq(id));
    }

    /** Whether an attempt of this id has had its answer. It reads all of the merchant's payments, so it is only for refusals. */
    public static boolean answered(Transaction transaction, UUID merchantId, UUID id) {
        return transaction.sql().fetchExists(PAYMENT, PAYMENT.MERCHANT_ID.eq(merchantId), PAYMENT.ID.eq(id));
    }

    /** The gateway's ids for the last few charges that it paid. */
    public static List<String> latestPaid(Transaction transaction, UUID merchantId) {
        return transaction.fetch(LATEST_PAID, row -> row.getString(1), merchantId);
    }

    /** After each unclear answer the pause is four times as long, up to about 17 minutes. */
    static Duration leaseAfter(int statusChecks) {
        return statusChecks == 0
                ? LEASE
                : FIRST_PAUSE.multipliedBy(1L << (2 * Math.min(statusChecks - 1, MAX_QUADRUPLINGS)));
    }
}
