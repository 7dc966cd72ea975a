package dev.rondo.api.usage;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.subscriptions.Metering;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.UsageWindow;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.UsageEventRecord;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.subscriptions.UsageRows;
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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.UnaryOperator;

/**
 * Checks and stores usage events. The transaction must hold their subscriptions, so that an event is either seen by
 * the invoice that closes its period or marked as late, and never falls between the two.
 */
public final class UsageIntake {
    private static final Duration MAX_AHEAD = Duration.ofDays(35);

    private static final Instant END_OF_TIME = Instant.parse("9999-01-01T00:00:00Z");

    private record Meter(UUID subscriptionId, String code) {}

    private record Total(UUID subscriptionId, Component meter, Period period) {}

    private final Transaction transaction;
    private final UUID merchantId;
    private final Instant now;
    private final List<UsageEventRecord> events = new ArrayList<>();
    private final List<FieldError> errors = new ArrayList<>();

    /** The span of each meter's late events. Closed periods within it are priced again, which is harmless for one with none. */
    private final Map<Meter, Period> late = new HashMap<>();

    /** The totals that an event may have taken beyond the largest amount, each with the field to blame. */
    private final Map<Total, String> costly = new LinkedHashMap<>();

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
        UsageWindow window = subscription.usage();
        Instant since = requireNonNullElse(window.since(), Instant.MIN);
        Instant at = event.hasTimestamp()
                ? Times.instant(event.getTimestamp()).truncatedTo(ChronoUnit.MICROS)
                : latest(now, requireNonNullElse(window.currentSince(), now));
        if (subscription.status().ended()) {
            requireBeforeEnd(window, at, path.apply("subscription_id"));
        }
        BigDecimal quantity = Inputs.decimal(event.getQuantity());
        Optional<Component> meter = subscription
                .price()
                .plan()
                .meter(event.getMeter())
                // An earlier plan may have had the meter when the event happened.
                .or(() -> window.meterAt(event.getMeter(), at))
                .or(() -> UsageRows.meterAt(transaction, merchantId, subscription.id(), event.getMeter(), at));
        if (meter.isEmpty()) {
            refuse(
                    path.apply("meter"),
                    "is not one of the plan's meters, "
                            + subscription.price().plan().meters().stream()
                                    .map(Component::code)
                                    .toList());
        } else if (CostLimit.exceededBy(meter.get(), quantity)) {
            refuse(path.apply("quantity"), "would cost more than the largest amount, " + Money.MAX);
        } else if (CostLimit.needsTotal(meter.get(), quantity)) {
            Period counted = at.isBefore(since)
                    ? UsageRows.windowAt(transaction, merchantId, subscription.id(), event.getMeter(), at)
                            .orElse(new Period(at, at))
                    : new Period(
                            requireNonNullElse(
                                    window.since(), subscription.schedule().start()),
                            END_OF_TIME);
            costly.put(new Total(subscription.id(), meter.get(), counted), path.apply("quantity"));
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
        requireNoErrors();
        late.forEach((meter, span) ->
                UsageRows.markLate(transaction, merchantId, meter.subscriptionId(), meter.code(), span));
        int accepted = UsageRows.insert(transaction, events);
        // Only now are repeats left out of the totals. A refusal rolls the events back.
        costly.forEach((total, field) -> {
            BigDecimal quantity = UsageRows.readings(transaction, merchantId, total.subscriptionId())
                    .quantity(total.meter(), total.period());
            if (CostLimit.exceededByTotal(total.meter(), quantity)) {
                refuse(field, "would bring the period's usage above the largest amount, " + Money.MAX);
            }
        });
        requireNoErrors();
        return accepted;
    }

    private void requireNoErrors() {
        if (!errors.isEmpty()) {
            throw ApiException.invalid(errors.subList(0, Math.min(errors.size(), 100)));
        }
    }

    private void requireBeforeEnd(UsageWindow window, Instant at, String field) {
        Instant until = window.lateUntil();
        // The last window may reach a little beyond the ending, and that has been billed too.
        if (until == null
                || !now.isBefore(until)
                || !at.isBefore(requireNonNullElse(window.since(), until.minus(Metering.GRACE)))) {
            throw new ApiException(
                    io.grpc.Status.Code.FAILED_PRECONDITION,
                    "subscription_not_modifiable",
                    "This subscription has ended. It takes usage only for %d hours after that, and only with a timestamp from before."
                            .formatted(Metering.GRACE.toHours()),
                    field,
                    List.of());
        }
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
