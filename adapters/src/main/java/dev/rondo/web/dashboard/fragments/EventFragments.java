package dev.rondo.web.dashboard.fragments;

import com.google.protobuf.Timestamp;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.Event;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.ListEventsRequest;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Moment;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Block.Timeline;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.util.List;

/** Events in words, for the log and for a subscription's timeline. */
public final class EventFragments {
    private static final int TIMELINE = 12;

    private EventFragments() {}

    public static Section timeline(Visit visit, String subscriptionId) {
        var found = visit.rpcs
                .events()
                .listEvents(newestFirst(visit)
                        .setSubscriptionId(subscriptionId)
                        .setLimit(TIMELINE)
                        .build());
        List<Moment> moments = found.getDataList().stream()
                .map(event -> new Moment(what(event), when(visit, event), tone(event)))
                .toList();
        return new Section(
                "Timeline",
                found.getHasMore()
                        ? List.of(new Link("All events", Addresses.EVENTS + "?subscription=" + subscriptionId))
                        : List.of(),
                moments.isEmpty() ? new Empty("No events are kept.") : new Timeline(moments));
    }

    public static ListEventsRequest.Builder newestFirst(Visit visit) {
        return ListEventsRequest.newBuilder().setSort("-sequence").addAllTypes(readableTypes(visit));
    }

    /** The patterns of the event types that the key may read. An empty list means every type. */
    public static List<String> readableTypes(Visit visit) {
        if (!visit.can("invoices:read")) {
            return List.of("subscription.*", "dunning.*", "billing.*", "checkout.*");
        }
        return visit.can("subscriptions:read") ? List.of() : List.of("invoice.*", "credit_note.*", "dispute.*");
    }

    public static Text what(Event event) {
        Text text = Text.of(
                switch (event.getType()) {
                    case "subscription.active" -> "Subscription became active";
                    case "subscription.cancelled" -> "Subscription canceled";
                    case "subscription.not_renewing" -> "Cancellation scheduled";
                    case "subscription.trial_will_end" -> "Trial ends soon";
                    case "subscription.trial_extended" -> "Trial extended";
                    case "dunning.exhausted" -> "Retries ran out";
                    case "invoice.uncollectible" -> "Invoice written off";
                    case "invoice.overdue" -> "Invoice became overdue";
                    case "invoice.collection_failed" -> "The gateway could not take the payment";
                    case "invoice.payment_unknown" -> "The gateway has not said whether the money moved";
                    case "invoice.refund_failed" -> "Refund failed";
                    case "billing.set_aside" -> "Billing stopped on an error";
                    case "invoice.action_required" -> "Payment needs the customer's approval";
                    default -> Labels.sentence(event.getType());
                });
        if (event.getData().hasCreditNote()) {
            CreditNote note = event.getData().getCreditNote();
            return text.over(number(note.getDocumentNumber(), note.getNumber()) + " · "
                    + Amounts.money(note.getTotal(), note.getCurrency()));
        }
        Invoice invoice = event.getData().getInvoice();
        return event.getData().hasInvoice()
                ? text.over(number(invoice.getDocumentNumber(), invoice.getNumber()) + " · "
                        + Amounts.money(invoice.getTotal(), invoice.getCurrency()))
                : text;
    }

    public static String when(Visit visit, Event event) {
        return visit.dates.minute(
                Timestamp.newBuilder().setSeconds(event.getCreated()).build());
    }

    private static Tone tone(Event event) {
        return switch (event.getType()) {
            case "invoice.paid", "subscription.active", "subscription.renewed" -> Tone.GOOD;
            case "invoice.action_required",
                    "invoice.collection_failed",
                    "invoice.payment_unknown",
                    "invoice.refund_failed",
                    "billing.set_aside" -> Tone.WARNING;
            case "dispute.opened",
                    "invoice.payment_failed",
                    "invoice.overdue",
                    "invoice.uncollectible",
                    "subscription.past_due",
                    "subscription.failed",
                    "dunning.exhausted" -> Tone.BAD;
            default -> Tone.NEUTRAL;
        };
    }

    /** An event of an earlier release has only the plain number. */
    private static String number(String withPrefix, long plain) {
        return Labels.number(withPrefix.isEmpty() ? Long.toString(plain) : withPrefix);
    }
}
