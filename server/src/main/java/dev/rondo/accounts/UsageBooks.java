package dev.rondo.accounts;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.CLOSED_USAGE;
import static dev.rondo.db.schema.Tables.USAGE_EVENT;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.Account;
import dev.rondo.billing.Cancellation;
import dev.rondo.billing.ClosedUsage;
import dev.rondo.billing.Component;
import dev.rondo.billing.Period;
import dev.rondo.billing.Readings;
import dev.rondo.billing.Subscription;
import dev.rondo.db.Bulk;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.ClosedUsageRecord;
import dev.rondo.platform.Stored;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jooq.Field;
import org.jooq.Record1;
import org.jooq.SelectConditionStep;
import org.jooq.impl.DSL;

/** Totals usage events, and remembers what closed periods were billed. */
public final class UsageBooks {
    private static final Prepared SUM = Prepared.of(inPeriod(DSL.sum(USAGE_EVENT.QUANTITY)));
    private static final Prepared MAX = Prepared.of(inPeriod(DSL.max(USAGE_EVENT.QUANTITY)));
    private static final Prepared LAST = Prepared.of(inPeriod(USAGE_EVENT.QUANTITY)
            .orderBy(USAGE_EVENT.OCCURRED_AT.desc(), USAGE_EVENT.ID.desc())
            .limit(DSL.inline(1)));
    private static final Prepared IN_PLAY = Prepared.of(SQL.selectFrom(CLOSED_USAGE)
            .where(
                    is(CLOSED_USAGE.MERCHANT_ID),
                    isAny(CLOSED_USAGE.SUBSCRIPTION_ID),
                    DSL.or(
                            DSL.condition(CLOSED_USAGE.HAS_LATE_EVENTS),
                            CLOSED_USAGE.INVOICE_ID.isNull().and(CLOSED_USAGE.AMOUNT.gt(DSL.inline(0L))),
                            isAny(CLOSED_USAGE.PERIOD_START)))
            .orderBy(CLOSED_USAGE.PERIOD_START, CLOSED_USAGE.METER));
    private static final Bulk<ClosedUsageRecord> SAVE = Bulk.insertInto(CLOSED_USAGE)
            .orSet(
                    CLOSED_USAGE.PERIOD_END,
                    CLOSED_USAGE.AMOUNT,
                    CLOSED_USAGE.DISCOUNT,
                    CLOSED_USAGE.INVOICE_ID,
                    CLOSED_USAGE.HAS_LATE_EVENTS);

    private UsageBooks() {}

    /** Good only while the transaction lasts. */
    public static Readings readings(Transaction transaction, UUID merchantId, UUID subscriptionId) {
        return (meter, period) -> {
            Prepared query = switch (requireNonNull(meter.aggregation())) {
                case SUM -> SUM;
                case MAX -> MAX;
                case LAST -> LAST;
            };
            return transaction
                    .fetch(
                            query,
                            row -> requireNonNullElse(row.getBigDecimal(1), BigDecimal.ZERO),
                            merchantId,
                            subscriptionId,
                            meter.code(),
                            period.start(),
                            period.end())
                    .stream()
                    .findFirst()
                    .orElse(BigDecimal.ZERO);
        };
    }

    public static ClosedUsage closed(ClosedUsageRecord row) {
        return new ClosedUsage(
                Stored.read(row.getComponent(), Component.class),
                new Period(row.getPeriodStart(), row.getPeriodEnd()),
                row.getAmount(),
                row.getDiscount(),
                row.getInvoiceId(),
                row.getHasLateEvents());
    }

    /** The closed usage that an {@link Account} must have. */
    static Map<UUID, List<ClosedUsage>> inPlay(
            Transaction transaction, UUID merchantId, List<Subscription> subscriptions) {
        List<UUID> metered = subscriptions.stream()
                .filter(it -> it.unbilled().usageSince() != null)
                .map(Subscription::id)
                .toList();
        List<Instant> revivable = subscriptions.stream()
                .flatMap(it -> it.revival().map(Cancellation.Revival::usageSince).stream())
                .toList();
        return metered.isEmpty()
                ? Map.of()
                : transaction.fetch(IN_PLAY, CLOSED_USAGE, merchantId, metered, revivable).stream()
                        .collect(Collectors.groupingBy(
                                ClosedUsageRecord::getSubscriptionId,
                                Collectors.mapping(UsageBooks::closed, Collectors.toList())));
    }

    static void save(Transaction transaction, UUID merchantId, Collection<Account> accounts) {
        List<ClosedUsageRecord> rows = new ArrayList<>();
        for (Account account : accounts) {
            for (ClosedUsage usage : account.closedUsage()) {
                rows.add(new ClosedUsageRecord(
                        merchantId,
                        account.subscription().id(),
                        usage.meter().code(),
                        usage.period().start(),
                        usage.period().end(),
                        usage.amount(),
                        usage.discount(),
                        usage.invoiceId(),
                        usage.hasLateEvents(),
                        Stored.json(usage.meter())));
            }
        }
        transaction.writeAll(SAVE, rows);
    }

    private static SelectConditionStep<Record1<BigDecimal>> inPeriod(Field<BigDecimal> quantity) {
        return SQL.select(quantity)
                .from(USAGE_EVENT)
                .where(is(USAGE_EVENT.MERCHANT_ID), is(USAGE_EVENT.SUBSCRIPTION_ID), is(USAGE_EVENT.METER))
                .and(USAGE_EVENT.OCCURRED_AT.ge(value(USAGE_EVENT.OCCURRED_AT)))
                .and(USAGE_EVENT.OCCURRED_AT.lt(value(USAGE_EVENT.OCCURRED_AT)));
    }
}
