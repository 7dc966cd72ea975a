package dev.rondo.store.due;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.CUSTOMER;
import static dev.rondo.db.schema.Tables.DUE_WORK;
import static dev.rondo.db.schema.Tables.MERCHANT;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.db.Columns;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.db.schema.tables.records.DueWorkRecord;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.store.Listing;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jooq.impl.DSL;

/** Finds, claims and sets aside the work that is due. */
public final class Agenda {
    private static final Duration FIRST_BACK_OFF = Duration.ofSeconds(10);
    private static final int MAX_DOUBLINGS = 9;

    private static final String DUE =
            "due_work.merchant_id = ?::uuid and due_at <= ?::timestamptz and retry_at is null";
    private static final String AWAITED = """
            attempt.merchant_id = ?::uuid and status_checks < %d and attempt.payment_method_id is not null
                and coalesce(attempt.code, '') not in ('%s', '%s')""".formatted(Payment.CHECKS_AWAITED, Outcome.PROCESSING, Outcome.PENDING);

    /**
     * Passes over customers that others have locked, and subjects that wait for the gateway. Credit expires only after
     * the customer's earlier steps, which may spend it.
     */
    private static final Prepared CLAIM = new Prepared("""
            select locked.*, subject_id, due_at
            from due_work, lateral (
                select * from customer where merchant_id = ?::uuid and id = due_work.customer_id
                for no key update skip locked) locked
            where %s and (due_at, subject_id) > (?::timestamptz, ?::uuid)
              and not exists (select from attempt where %s and attempt.subject_id = due_work.subject_id offset 0)
              and (subject_id <> due_work.customer_id or not exists (
                  select from due_work earlier
                  where earlier.merchant_id = ?::uuid and earlier.due_at < due_work.due_at and earlier.retry_at is null
                    and earlier.customer_id = due_work.customer_id offset 0))
            order by due_at, subject_id limit ?""".formatted(DUE, AWAITED));

    private static final Prepared EARLIEST =
            new Prepared("select due_at from due_work where " + DUE + " order by due_at limit 1");
    private static final Prepared UNFINISHED = new Prepared(
            "select exists (%s) or exists (select from attempt where %s)".formatted(EARLIEST.sql(), AWAITED));

    private static final Prepared SOONEST = new Prepared("""
            select subscription.* from (select * from due_work where %s order by due_at limit ?) due, lateral (
                select * from subscription where merchant_id = ?::uuid and id = due.subject_id offset 0) subscription""".formatted(DUE));

    private static final Prepared MERCHANTS_WITH_STEPS = Prepared.of(SQL.select(MERCHANT.ID)
            .from(MERCHANT)
            .where(DSL.not(isAny(MERCHANT.ID)))
            .and(DSL.field(DSL.select(DSL.min(DUE_WORK.DUE_AT))
                            .from(DUE_WORK)
                            .where(DUE_WORK.MERCHANT_ID.eq(MERCHANT.ID), DUE_WORK.RETRY_AT.isNull()))
                    .le(DSL.coalesce(MERCHANT.CLOCK, value(MERCHANT.CLOCK)))));
    private static final Prepared MERCHANTS_TO_RETRY = Prepared.of(SQL.selectDistinct(DUE_WORK.MERCHANT_ID)
            .from(DUE_WORK)
            .where(DUE_WORK.RETRY_AT.le(value(DUE_WORK.RETRY_AT))));

    private static final Listing<DueWorkRecord> LISTING = new Listing<>(DUE_WORK, DUE_WORK.SUBJECT_ID, DUE_WORK.DUE_AT);

    /** A step that is due, whose customer the transaction has locked. */
    public record Claim(CustomerRecord customer, UUID subjectId, Instant dueAt) {}

    private Agenda() {}

    /** Claims, in order, steps that are due by {@code horizon} and lie beyond a time and subject. */
    public static List<Claim> claim(
            Transaction transaction,
            UUID merchantId,
            Instant horizon,
            Instant afterTime,
            UUID afterSubject,
            int limit) {
        int next = CUSTOMER.fields().length + 1;
        return transaction.fetch(
                CLAIM,
                row -> new Claim(
                        Columns.record(row, CUSTOMER),
                        row.getObject(next, UUID.class),
                        requireNonNull(Columns.instant(row, next + 1))),
                merchantId,
                merchantId,
                horizon,
                afterTime,
                afterSubject,
                merchantId,
                merchantId,
                limit);
    }

    public static Optional<Instant> earliest(Transaction transaction, UUID merchantId, Instant by) {
        return transaction.fetch(EARLIEST, row -> requireNonNull(Columns.instant(row, 1)), merchantId, by).stream()
                .findFirst();
    }

    /** Whether a step is due, or a young attempt unanswered. */
    public static boolean unfinished(Transaction transaction, UUID merchantId, Instant now) {
        return transaction
                .fetch(UNFINISHED, row -> row.getBoolean(1), merchantId, now, merchantId)
                .get(0);
    }

    /** The subscriptions among the first {@code limit} subjects that have a step due by then. */
    public static List<SubscriptionRecord> subscriptions(
            Transaction transaction, UUID merchantId, Instant by, int limit) {
        return transaction.fetch(SOONEST, SUBSCRIPTION, merchantId, by, limit, merchantId);
    }

    /** Looks across merchants. */
    public static List<UUID> merchantsWithSteps(Transaction transaction, Collection<UUID> except, Instant realNow) {
        return transaction.fetch(MERCHANTS_WITH_STEPS, row -> row.getObject(1, UUID.class), except, realNow);
    }

    /** Keeps the workers from a subject for a time that doubles with each failure in a row. Returns its row, unless another node was first. */
    public static Optional<DueWorkRecord> setAside(
            Transaction transaction, UUID merchantId, UUID subjectId, String failure, Instant realNow) {
        return transaction
                .sql()
                .selectFrom(DUE_WORK)
                .where(DUE_WORK.MERCHANT_ID.eq(merchantId), DUE_WORK.SUBJECT_ID.eq(subjectId))
                .forNoKeyUpdate()
                .fetchOptional()
                .filter(row -> row.getRetryAt() == null)
                .map(row -> {
                    row.setRetryAt(realNow.plus(
                            FIRST_BACK_OFF.multipliedBy(1L << Math.min(row.getFailures(), MAX_DOUBLINGS))));
                    row.setFailures(row.getFailures() + 1);
                    row.setFailure(failure);
                    transaction.sql().executeUpdate(row);
                    return row;
                });
    }

    /** Gives back to the workers what has been set aside for long enough. It looks across merchants, and writes for each alone. */
    public static void takeBack(Transaction autoCommit, Instant realNow) {
        for (UUID merchantId : autoCommit.fetch(MERCHANTS_TO_RETRY, row -> row.getObject(1, UUID.class), realNow)) {
            autoCommit
                    .sql()
                    .update(DUE_WORK)
                    .setNull(DUE_WORK.RETRY_AT)
                    .where(DUE_WORK.MERCHANT_ID.eq(merchantId), DUE_WORK.RETRY_AT.le(realNow))
                    .execute();
        }
    }

    public static Listing.Page<DueWorkRecord> listSetAside(Transaction transaction, UUID merchantId, Message request) {
        return LISTING.fetch(transaction, request, DUE_WORK.MERCHANT_ID.eq(merchantId), DUE_WORK.RETRY_AT.isNotNull());
    }
}
