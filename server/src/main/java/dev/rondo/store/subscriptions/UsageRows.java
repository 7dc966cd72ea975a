package dev.rondo.store.subscriptions;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.CLOSED_USAGE;
import static dev.rondo.db.schema.Tables.USAGE_EVENT;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.subscriptions.ClosedUsage;
import dev.rondo.billing.subscriptions.Readings;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.Bulk;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.ClosedUsageRecord;
import dev.rondo.db.schema.tables.records.UsageEventRecord;
import dev.rondo.store.forms.PricingForms;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Record1;
import org.jooq.SelectConditionStep;
import org.jooq.impl.DSL;

/** Stores and totals usage events, and remembers what closed periods were billed. */
public final class UsageRows {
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
                            isAny(CLOSED_USAGE.WINDOW_START)))
            .orderBy(CLOSED_USAGE.PERIOD_START, CLOSED_USAGE.METER));
    private static final Bulk<UsageEventRecord> INSERT = Bulk.insertInto(USAGE_EVENT);
    private static final Prepared MARK_LATE = Prepared.of(SQL.update(CLOSED_USAGE)
            .set(CLOSED_USAGE.HAS_LATE_EVENTS, DSL.inline(true))
            .where(is(CLOSED_USAGE.MERCHANT_ID), is(CLOSED_USAGE.SUBSCRIPTION_ID), is(CLOSED_USAGE.METER))
            .and(CLOSED_USAGE.WINDOW_START.le(value(CLOSED_USAGE.WINDOW_START)))
            .and(CLOSED_USAGE.WINDOW_END.gt(value(CLOSED_USAGE.WINDOW_END))));

    /** The latest closed periods of a subscription, newest first. */
    public record Closed(List<ClosedUsage> usage, boolean hasMore) {}

    private UsageRows() {}

    /** Returns how many were new. An event whose external id the subscription has seen is passed over. */
    public static int insert(Transaction transaction, List<UsageEventRecord> events) {
        return events.isEmpty()
                ? 0
                : INSERT.insertAbsent(transaction, events, USAGE_EVENT.ID).size();
    }

    /** Has the meter's closed periods priced again, from the one that holds the span's start to the one that holds its end. */
    public static void markLate(
            Transaction transaction, UUID merchantId, UUID subscriptionId, String meter, Period span) {
        transaction.write(MARK_LATE, merchantId, subscriptionId, meter, span.end(), span.start());
    }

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

    /** The closed usage that {@link dev.rondo.billing.subscriptions.SubscriptionBooks} must have, by subscription. */
    public static Map<UUID, List<ClosedUsage>> inPlay(
            Transaction transaction, UUID merchantId, List<Subscription> subscriptions) {
        List<UUID> metered = subscriptions.stream()
                .filter(it -> it.usage().since() != null)
                .map(Subscription::id)
                .toList();
        List<Instant> revivable = subscriptions.stream()
                .flatMap(it -> it.revival().map(revival -> revival.usage().since()).stream())
                .toList();
        return metered.isEmpty()
                ? Map.of()
                : transaction.fetch(IN_PLAY, CLOSED_USAGE, merchantId, metered, revivable).stream()
                        .collect(Collectors.groupingBy(
                                ClosedUsageRecord::getSubscriptionId,
                                Collectors.mapping(UsageRows::closed, Collectors.toList())));
    }

    public static Closed latestClosed(Transaction transaction, UUID merchantId, UUID subscriptionId, int periods) {
        Condition own = of(merchantId, subscriptionId);
        List<Instant> starts = transaction
                .sql()
                .selectDistinct(CLOSED_USAGE.WINDOW_START)
                .from(CLOSED_USAGE)
                .where(own)
                .orderBy(CLOSED_USAGE.WINDOW_START.desc())
                .limit(periods + 1)
                .fetch(CLOSED_USAGE.WINDOW_START);
        List<ClosedUsage> usage = transaction
                .sql()
                .selectFrom(CLOSED_USAGE)
                .where(
                        own,
                        CLOSED_USAGE.WINDOW_START.in(
                                starts.stream().limit(periods).toList()))
                .orderBy(CLOSED_USAGE.WINDOW_START.desc(), CLOSED_USAGE.METER)
                .fetch(UsageRows::closed);
        return new Closed(usage, starts.size() > periods);
    }

    /** The meter as it was priced in the closed period that holds {@code at}. */
    public static Optional<Component> meterAt(
            Transaction transaction, UUID merchantId, UUID subscriptionId, String code, Instant at) {
        return closedAt(transaction, merchantId, subscriptionId, code, at).map(ClosedUsage::meter);
    }

    public static Optional<Period> windowAt(
            Transaction transaction, UUID merchantId, UUID subscriptionId, String code, Instant at) {
        return closedAt(transaction, merchantId, subscriptionId, code, at).map(ClosedUsage::window);
    }

    private static Optional<ClosedUsage> closedAt(
            Transaction transaction, UUID merchantId, UUID subscriptionId, String code, Instant at) {
        return transaction
                .sql()
                .selectFrom(CLOSED_USAGE)
                .where(
                        of(merchantId, subscriptionId),
                        CLOSED_USAGE.METER.eq(code),
                        CLOSED_USAGE.PERIOD_START.le(at),
                        CLOSED_USAGE.PERIOD_END.gt(at))
                .fetchOptional(UsageRows::closed);
    }

    static ClosedUsageRecord row(UUID merchantId, UUID subscriptionId, ClosedUsage it) {
        return new ClosedUsageRecord(
                merchantId,
                subscriptionId,
                it.meter().code(),
                it.period().start(),
                it.period().end(),
                it.amount(),
                it.discount(),
                it.invoiceId(),
                it.hasLateEvents(),
                PricingForms.COMPONENT.write(it.meter()),
                it.planId(),
                it.window().start(),
                it.window().end(),
                it.share(),
                it.allowance());
    }

    private static ClosedUsage closed(ClosedUsageRecord row) {
        return new ClosedUsage(
                PricingForms.COMPONENT.read(row.getComponent()),
                row.getPlanId(),
                new Period(row.getPeriodStart(), row.getPeriodEnd()),
                new Period(row.getWindowStart(), row.getWindowEnd()),
                row.getShare(),
                row.getAllowance(),
                row.getAmount(),
                row.getDiscount(),
                row.getInvoiceId(),
                row.getHasLateEvents());
    }

    private static Condition of(UUID merchantId, UUID subscriptionId) {
        return CLOSED_USAGE.MERCHANT_ID.eq(merchantId).and(CLOSED_USAGE.SUBSCRIPTION_ID.eq(subscriptionId));
    }

    private static SelectConditionStep<Record1<BigDecimal>> inPeriod(Field<BigDecimal> quantity) {
        return SQL.select(quantity)
                .from(USAGE_EVENT)
                .where(is(USAGE_EVENT.MERCHANT_ID), is(USAGE_EVENT.SUBSCRIPTION_ID), is(USAGE_EVENT.METER))
                .and(USAGE_EVENT.OCCURRED_AT.ge(value(USAGE_EVENT.OCCURRED_AT)))
                .and(USAGE_EVENT.OCCURRED_AT.lt(value(USAGE_EVENT.OCCURRED_AT)));
    }
}
