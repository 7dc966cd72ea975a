package dev.rondo.engine;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.MERCHANT;
import static dev.rondo.db.schema.Tables.PAYMENT;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;
import static java.util.Objects.requireNonNull;

import dev.rondo.accounts.AccountBatch;
import dev.rondo.accounts.Accounts;
import dev.rondo.accounts.Dispatch;
import dev.rondo.accounts.Subscriptions;
import dev.rondo.billing.Account;
import dev.rondo.billing.Payment;
import dev.rondo.billing.Timeline;
import dev.rondo.db.Columns;
import dev.rondo.db.Database;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.gateways.Gateways;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds subscriptions whose next step is due, and takes that step for a batch of them in one transaction. */
public final class DueWork {
    private static final Logger LOG = LoggerFactory.getLogger(DueWork.class);

    /**
     * A test clock's jump is worked off this much at a time. No period is shorter, so invoices are numbered, and credit
     * is used, in the same order as when the clock moves in small steps.
     */
    private static final Duration STRIDE = Duration.ofHours(23);

    private static final Duration FIRST_BACK_OFF = Duration.ofSeconds(10);
    private static final int MAX_STEPS_EACH = 4;
    private static final int MAX_DOUBLINGS = 9;

    private static final Condition WORKABLE = SUBSCRIPTION.RETRY_AT.isNull();
    private static final Condition DUE = is(SUBSCRIPTION.MERCHANT_ID)
            .and(SUBSCRIPTION.DUE_AT.le(value(SUBSCRIPTION.DUE_AT)))
            .and(WORKABLE);
    private static final Condition AWAITED =
            PAYMENT.LEASE_UNTIL.isNotNull().and(PAYMENT.ASKS.lt(DSL.inline(Payment.PATIENCE)));

    private static final Prepared CLAIM = Prepared.of(SQL.selectFrom(SUBSCRIPTION)
            .where(DUE)
            .and(DSL.row(SUBSCRIPTION.DUE_AT, SUBSCRIPTION.ID).gt(value(SUBSCRIPTION.DUE_AT), value(SUBSCRIPTION.ID)))
            .andNotExists(DSL.selectOne()
                    .from(PAYMENT)
                    .where(
                            PAYMENT.MERCHANT_ID.eq(SUBSCRIPTION.MERCHANT_ID),
                            PAYMENT.SUBSCRIPTION_ID.eq(SUBSCRIPTION.ID),
                            AWAITED)
                    .offset(DSL.inline(0)))
            .orderBy(SUBSCRIPTION.DUE_AT, SUBSCRIPTION.ID)
            .limit(DSL.param(Integer.class))
            .forNoKeyUpdate()
            .skipLocked());
    private static final Prepared EARLIEST = Prepared.of(SQL.select(SUBSCRIPTION.DUE_AT)
            .from(SUBSCRIPTION)
            .where(DUE)
            .orderBy(SUBSCRIPTION.DUE_AT)
            .limit(DSL.inline(1)));
    private static final Prepared UNFINISHED = new Prepared("select exists (%s) or exists (%s)"
            .formatted(
                    EARLIEST.sql(), SQL.render(SQL.selectOne().from(PAYMENT).where(is(PAYMENT.MERCHANT_ID), AWAITED))));
    private static final Prepared MERCHANTS_WITH_STEPS = Prepared.of(SQL.select(MERCHANT.ID)
            .from(MERCHANT)
            .where(DSL.not(isAny(MERCHANT.ID)))
            .and(DSL.field(DSL.select(DSL.min(SUBSCRIPTION.DUE_AT))
                            .from(SUBSCRIPTION)
                            .where(SUBSCRIPTION.MERCHANT_ID.eq(MERCHANT.ID), WORKABLE))
                    .le(DSL.coalesce(MERCHANT.CLOCK, value(MERCHANT.CLOCK)))));
    private static final Prepared MERCHANTS_WITH_LAPSED_LEASES = Prepared.of(SQL.selectDistinct(PAYMENT.MERCHANT_ID)
            .from(PAYMENT)
            .where(PAYMENT.LEASE_UNTIL.le(value(PAYMENT.LEASE_UNTIL))));
    private static final Prepared TO_TAKE_BACK = Prepared.of(SQL.selectDistinct(SUBSCRIPTION.MERCHANT_ID)
            .from(SUBSCRIPTION)
            .where(SUBSCRIPTION.RETRY_AT.le(value(SUBSCRIPTION.RETRY_AT))));

    /**
     * What one batch did: how many steps it took, and which attempts it left to send.
     *
     * @param next where the following batch goes on, if this one was full
     */
    record Round(
            Merchant merchant,
            int steps,
            List<Dispatch> dispatches,
            @Nullable Bookmark next) {
        Round(Merchant merchant, int steps, List<Dispatch> dispatches) {
            this(merchant, steps, dispatches, null);
        }
    }

    /**
     * How far a pass through the work that is due by {@code horizon} has come. Until a vacuum, the index still has an entry
     * for all that is done, and a long run must not walk past those for every batch. What a pass skips, the next one finds.
     */
    record Bookmark(Instant horizon, Instant dueAt, UUID subscriptionId) {
        static Bookmark start(Instant horizon) {
            return new Bookmark(horizon, Instant.parse("0001-01-01T00:00:00Z"), new UUID(0, 0));
        }
    }

    private record Turn(Instant dueAt, UUID subscriptionId) {
        static Optional<Turn> of(Account account, Instant horizon) {
            return Optional.ofNullable(Timeline.dueAt(account))
                    .filter(due -> !due.isAfter(horizon))
                    .map(due -> new Turn(due, account.subscription().id()));
        }
    }

    private final Database database;
    private final Merchants merchants;
    private final Accounts accounts;
    private final Gateways gateways;
    private final InstantSource realTime;

    public DueWork(
            Database database, Merchants merchants, Accounts accounts, Gateways gateways, InstantSource realTime) {
        this.database = database;
        this.merchants = merchants;
        this.accounts = accounts;
        this.gateways = gateways;
        this.realTime = realTime;
    }

    static boolean isDue(Account account, Instant now) {
        return Turn.of(account, now).isPresent();
    }

    Merchant merchant(UUID id) {
        return database.autoCommit(transaction -> merchants.get(transaction, id));
    }

    List<UUID> merchantsWithSteps(Collection<UUID> except) {
        takeBackSetAside();
        return merchantIds(MERCHANTS_WITH_STEPS, except, realTime.instant());
    }

    List<UUID> merchantsWithLapsedLeases() {
        return merchantIds(MERCHANTS_WITH_LAPSED_LEASES, realTime.instant());
    }

    /** Whether a step is due, or a young attempt unanswered. */
    boolean unfinished(Merchant merchant) {
        return database.autoCommit(transaction -> transaction.fetch(
                        UNFINISHED, row -> row.getBoolean(1), merchant.id(), merchant.now(), merchant.id()))
                .get(0);
    }

    /** If the batch fails, its subscriptions go one by one, and those that fail alone are set aside. */
    Round nextBatch(UUID merchantId, @Nullable Bookmark bookmark) {
        Merchant merchant = merchant(merchantId);
        Set<UUID> claimed = new LinkedHashSet<>();
        try {
            return database.transaction(transaction -> {
                Bookmark from = bookmark == null ? Bookmark.start(horizon(transaction, merchant)) : bookmark;
                int size = gateways.of(merchant).batchSize();
                List<SubscriptionRecord> rows = transaction.fetch(
                        CLAIM, SUBSCRIPTION, merchantId, from.horizon(), from.dueAt(), from.subscriptionId(), size);
                rows.forEach(row -> claimed.add(row.getId()));
                Round round = step(transaction, merchant, rows, from.horizon());
                if (rows.size() < size) {
                    return round;
                }
                SubscriptionRecord last = rows.get(size - 1);
                return new Round(
                        merchant,
                        round.steps(),
                        round.dispatches(),
                        new Bookmark(from.horizon(), last.getDueAt(), last.getId()));
            });
        } catch (RuntimeException e) {
            if (Database.unavailable(e) || claimed.isEmpty()) {
                throw e;
            }
            return new Round(
                    merchant,
                    claimed.size(),
                    claimed.stream()
                            .flatMap(id -> stepOrSetAside(merchant, id).stream())
                            .toList());
        }
    }

    /** Takes one subscription's steps that are due and wait for no answer. */
    Round stepOne(Merchant merchant, UUID subscriptionId) {
        return database.transaction(transaction -> step(
                transaction,
                merchant,
                Subscriptions.lock(transaction, merchant.id(), List.of(subscriptionId)),
                merchant.now()));
    }

    /** Takes the steps in the order of their times, up to the first that must wait for the gateway's answer. */
    private Round step(Transaction transaction, Merchant merchant, List<SubscriptionRecord> rows, Instant horizon) {
        if (rows.isEmpty()) {
            return new Round(merchant, 0, List.of());
        }
        AccountBatch batch = accounts.load(transaction, merchant, rows);
        var queue = new PriorityQueue<>(Comparator.comparing(Turn::dueAt).thenComparing(Turn::subscriptionId));
        rows.stream()
                .map(row -> batch.get(row.getId()))
                .filter(account -> !account.awaitsPayment())
                .forEach(account -> Turn.of(account, horizon).ifPresent(queue::add));
        int steps = 0;
        for (; !queue.isEmpty() && steps < MAX_STEPS_EACH * rows.size(); steps++) {
            Turn turn = queue.remove();
            if (batch.get(turn.subscriptionId()).awaitsPayment()) {
                break;
            }
            Account after = batch.change(
                    turn.subscriptionId(), account -> Timeline.step(account, merchant.timeOf(turn.dueAt())));
            // In real time all that is overdue happens now, so there is no order to keep.
            if (merchant.frozen() || !after.awaitsPayment()) {
                Turn.of(after, horizon).ifPresent(queue::add);
            }
        }
        return new Round(merchant, steps, batch.save());
    }

    private static Instant horizon(Transaction transaction, Merchant merchant) {
        if (!merchant.frozen()) {
            return merchant.now();
        }
        return transaction
                .fetch(EARLIEST, row -> requireNonNull(Columns.instant(row, 1)), merchant.id(), merchant.now())
                .stream()
                .map(earliest -> earliest.plus(STRIDE).minusSeconds(1))
                .filter(merchant.now()::isAfter)
                .findFirst()
                .orElse(merchant.now());
    }

    private List<Dispatch> stepOrSetAside(Merchant merchant, UUID id) {
        try {
            return stepOne(merchant, id).dispatches();
        } catch (RuntimeException e) {
            if (Database.unavailable(e)) {
                throw e;
            }
            LOG.error("Subscription {} could not be billed, and is set aside for a while", id, e);
            database.transaction(transaction -> {
                SubscriptionRecord row = Subscriptions.lock(transaction, merchant.id(), List.of(id))
                        .get(0);
                if (row.getRetryAt() != null) {
                    return 0;
                }
                Duration backOff = FIRST_BACK_OFF.multipliedBy(1L << Math.min(row.getFailures(), MAX_DOUBLINGS));
                row.changed(false);
                row.setFailures(row.getFailures() + 1);
                row.setFailure(e.toString());
                row.setRetryAt(realTime.instant().plus(backOff));
                return transaction.sql().executeUpdate(row);
            });
            return List.of();
        }
    }

    private void takeBackSetAside() {
        for (UUID merchantId : merchantIds(TO_TAKE_BACK, realTime.instant())) {
            database.autoCommit(transaction -> transaction
                    .sql()
                    .update(SUBSCRIPTION)
                    .setNull(SUBSCRIPTION.RETRY_AT)
                    .where(SUBSCRIPTION.MERCHANT_ID.eq(merchantId), SUBSCRIPTION.RETRY_AT.le(realTime.instant()))
                    .execute());
        }
    }

    private List<UUID> merchantIds(Prepared query, Object... binds) {
        return database.autoCommit(transaction -> transaction.fetch(query, row -> row.getObject(1, UUID.class), binds));
    }
}
