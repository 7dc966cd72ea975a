package dev.rondo.api.usage;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.CLOSED_USAGE;
import static dev.rondo.db.schema.Tables.USAGE_EVENT;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.accounts.UsageBooks;
import dev.rondo.billing.Component;
import dev.rondo.billing.Money;
import dev.rondo.billing.Period;
import dev.rondo.billing.Subscription;
import dev.rondo.db.Bulk;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.UsageEventRecord;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.v1.RecordUsageRequest;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import dev.rondo.wire.Times;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jooq.impl.DSL;

/**
 * Checks and stores usage events. The transaction must hold their subscriptions, so that an event is either seen by
 * the invoice that closes its period or marked as late, and never falls between the two.
 */
public final class UsageIntake {
    private static final Duration MAX_AHEAD = Duration.ofDays(35);
    private static final Bulk<UsageEventRecord> INSERT = Bulk.insertInto(USAGE_EVENT);
    private static final Prepared MARK_LATE = Prepared.of(SQL.update(CLOSED_USAGE)
            .set(CLOSED_USAGE.HAS_LATE_EVENTS, DSL.inline(true))
            .where(is(CLOSED_USAGE.MERCHANT_ID), is(CLOSED_USAGE.SUBSCRIPTION_ID), is(CLOSED_USAGE.METER))
            .and(CLOSED_USAGE.PERIOD_START.le(value(CLOSED_USAGE.PERIOD_START)))
            .and(CLOSED_USAGE.PERIOD_END.gt(value(CLOSED_USAGE.PERIOD_END))));

    private record Meter(UUID subscriptionId, String code) {}

    private final Transaction transaction;
    private final UUID merchantId;
    private final Instant now;
    private final List<UsageEventRecord> events = new ArrayList<>();
    private final List<FieldError> errors = new ArrayList<>();

    /** From the first to the last of each meter's late events. Marking a period that has none costs nothing. */
    private final Map<Meter, Period> late = new HashMap<>();

    public UsageIntake(Transaction transaction, UUID merchantId, Instant now) {
        this.transaction = transaction;
        this.merchantId = merchantId;
        this.now = now;
    }

    /** Records what {@code quantities} says of metered components as readings taken now, and returns the rest. */
    public Map<String, Long> takeReadings(Subscription subscription, Map<String, Long> quantities) {
        Map<String, Long> seats = new TreeMap<>();
        quantities.forEach((code, quantity) -> {
            if (subscription.price().plan().meter(code).isPresent()) {
                add(
                        subscription,
                        RecordUsageRequest.newBuilder()
                                .setMeter(code)
                                .setQuantity(quantity.toString())
                                .build(),
                        field -> "quantities." + code);
            } else {
                seats.put(code, quantity);
            }
        });
        store();
        return seats;
    }

    /** @param path how an error names one of the event's fields */
    void add(Subscription subscription, RecordUsageRequest event, UnaryOperator<String> path) {
        if (subscription.status().ended()) {
            throw new ApiException(
                    io.grpc.Status.Code.FAILED_PRECONDITION,
                    "subscription_not_modifiable",
                    "This subscription has ended and had its last invoice, so it takes no more usage. Record usage before the end.",
                    path.apply("subscription_id"),
                    List.of());
        }
        Instant since = requireNonNullElse(subscription.unbilled().usageSince(), Instant.MIN);
        Instant at = event.hasTimestamp()
                ? Times.instant(event.getTimestamp()).truncatedTo(ChronoUnit.MICROS)
                : latest(now, since);
        BigDecimal quantity = Inputs.decimal(event.getQuantity());
        Optional<Component> meter = subscription
                .price()
                .plan()
                .meter(event.getMeter())
                .or(() -> formerMeter(subscription, event.getMeter(), at));
        if (meter.isEmpty()) {
            refuse(
                    path.apply("meter"),
                    "is not one of the plan's meters, "
                            + subscription.price().plan().meters().stream()
                                    .map(Component::code)
                                    .toList());
        } else if (costsTooMuch(meter.get(), quantity)) {
            refuse(path.apply("quantity"), "would cost more than the largest amount, " + Money.MAX);
        }
        if (event.hasTimestamp()) {
            checkTime(subscription, at, path.apply("timestamp"));
        }
        if (at.isBefore(since)) {
            late.merge(new Meter(subscription.id(), event.getMeter()), new Period(at, at), UsageIntake::span);
        }
        events.add(new UsageEventRecord(
                merchantId,
                subscription.id(),
                event.getMeter(),
                at,
                NewIds.next(),
                quantity,
                Inputs.ifSet(event.hasExternalId(), event.getExternalId())));
    }

    /** Stores all the events, or none if any is bad. Returns how many were new. */
    int store() {
        if (!errors.isEmpty()) {
            throw ApiException.invalid(errors.subList(0, Math.min(errors.size(), 100)));
        }
        late.forEach((meter, span) -> transaction.write(
                MARK_LATE, merchantId, meter.subscriptionId(), meter.code(), span.end(), span.start()));
        return events.isEmpty()
                ? 0
                : INSERT.insertAbsent(transaction, events, USAGE_EVENT.ID).size();
    }

    /** The allowance may be used up already. */
    private static boolean costsTooMuch(Component meter, BigDecimal quantity) {
        return meter.price(quantity.add(BigDecimal.valueOf(meter.includedUnits())))
                        .compareTo(BigDecimal.valueOf(Money.MAX))
                > 0;
    }

    private void checkTime(Subscription subscription, Instant at, String field) {
        Period period = subscription.currentPeriod();
        Instant limit = latest(now, period == null ? subscription.schedule().start() : period.end())
                .plus(MAX_AHEAD);
        if (at.isBefore(subscription.schedule().start())) {
            refuse(
                    field,
                    "is before the subscription's start, "
                            + subscription.schedule().start());
        } else if (at.isAfter(limit)) {
            refuse(field, "is more than " + MAX_AHEAD.toDays() + " days beyond the current period");
        }
    }

    /** A meter that an earlier plan had when the event happened. */
    private Optional<Component> formerMeter(Subscription subscription, String code, Instant at) {
        return transaction
                .sql()
                .selectFrom(CLOSED_USAGE)
                .where(
                        CLOSED_USAGE.MERCHANT_ID.eq(merchantId),
                        CLOSED_USAGE.SUBSCRIPTION_ID.eq(subscription.id()),
                        CLOSED_USAGE.METER.eq(code))
                .and(CLOSED_USAGE.PERIOD_START.le(at))
                .and(CLOSED_USAGE.PERIOD_END.gt(at))
                .fetchOptional(row -> UsageBooks.closed(row).meter());
    }

    private void refuse(String field, String message) {
        errors.add(new FieldError(field, "invalid_value", message));
    }

    private static Period span(Period one, Period other) {
        return new Period(
                one.start().isBefore(other.start()) ? one.start() : other.start(), latest(one.end(), other.end()));
    }

    private static Instant latest(Instant one, Instant other) {
        return one.isAfter(other) ? one : other;
    }
}
