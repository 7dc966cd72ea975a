package dev.rondo.api.events;

import dev.rondo.api.disputes.DisputeView;
import dev.rondo.api.invoices.InvoiceView;
import dev.rondo.api.subscriptions.SubscriptionView;
import dev.rondo.billing.Event;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.receivables.DisputeEvent;
import dev.rondo.billing.receivables.InvoiceEvent;
import dev.rondo.billing.subscriptions.SubscriptionEvent;
import java.time.ZoneId;

/** What an event carries on the wire. */
public final class EventViews {
    private EventViews() {}

    public static dev.rondo.v1.Event.Data of(Event event, ZoneId zone) {
        var data = dev.rondo.v1.Event.Data.newBuilder();
        if (event instanceof InvoiceEvent told) {
            CreditNote note = told.creditNote();
            return (note == null
                            ? data.setInvoice(InvoiceView.of(told.receivable()))
                            : data.setCreditNote(
                                    InvoiceView.of(told.receivable().invoice(), note)))
                    .build();
        }
        if (event instanceof DisputeEvent told) {
            return data.setDispute(DisputeView.of(
                            told.dispute(),
                            told.invoice().customerId(),
                            told.invoice().currency()))
                    .build();
        }
        var told = (SubscriptionEvent) event;
        if (told.previousStatus() != null) {
            data.setPreviousStatus(SubscriptionView.STATUSES.write(told.previousStatus()));
        }
        return data.setSubscription(SubscriptionView.of(told.subscription(), told.card(), zone))
                .build();
    }
}
