package dev.rondo.rest;

import com.google.protobuf.Timestamp;
import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.json.JsonWriter;
import dev.rondo.json.Style;
import dev.rondo.v1.BillingCycle;
import dev.rondo.v1.Interval;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.UpdateRecurringGiftResponse;
import dev.rondo.wire.Currencies;
import org.jspecify.annotations.Nullable;

/** {@code PUT} of a subscription, which shows it as a recurring gift: eight fields, and money in major units. */
record GiftEndpoint(Route route) implements Endpoint {
    @Override
    public HttpResponse serve(ReceivedRequest received) {
        Style style = received.style();
        return route.call(received, route.read(received), reply -> success((UpdateRecurringGiftResponse) reply, style));
    }

    private static Reply success(UpdateRecurringGiftResponse reply, Style style) {
        Subscription gift = reply.getSubscription();
        String cancelAt = date(gift.hasCancelAt(), gift.getCancelAt());
        String next = date(gift.hasNextBillingDate(), gift.getNextBillingDate());
        String end = date(gift.hasEndDate(), gift.getEndDate());
        return Reply.json(200, JsonWriter.object(json -> {
            json.writeStringField("id", style.id("sub", gift.getId()));
            json.writeStringField("status", gift.hasCancelAt() || hasEnded(gift) ? "CANCELLED" : "ACTIVE");
            json.writeNumberField("amount", Currencies.major(gift.getAmount(), gift.getCurrency()));
            json.writeStringField("frequency", frequency(gift.getBillingCycle()));
            json.writeStringField("nextBillingDate", next == null ? cancelAt : next);
            json.writeStringField("lastBillingDate", date(reply.hasLastPaidAt(), reply.getLastPaidAt()));
            json.writeStringField("endBillingDate", end == null ? cancelAt : end);
            json.writeBooleanField("coveredFee", gift.getCoverFee());
        }));
    }

    private static boolean hasEnded(Subscription gift) {
        return switch (gift.getStatus()) {
            case SUBSCRIPTION_STATUS_CANCELED, SUBSCRIPTION_STATUS_COMPLETED, SUBSCRIPTION_STATUS_FAILED -> true;
            default -> false;
        };
    }

    private static String frequency(BillingCycle cycle) {
        boolean days = cycle.getInterval() == Interval.INTERVAL_DAY;
        return switch (cycle.getIntervalCount()) {
            case 1 -> days ? "DAILY" : "MONTHLY";
            case 7 -> days ? "WEEKLY" : "CUSTOM";
            case 12 -> days ? "CUSTOM" : "ANNUALLY";
            default -> "CUSTOM";
        };
    }

    private static @Nullable String date(boolean present, Timestamp time) {
        return present ? Style.PREFIXED.timestamp(time) : null;
    }
}
