package dev.rondo.csv;

import com.google.protobuf.Timestamp;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.JournalEntry;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.TaxReport;
import dev.rondo.wire.Currencies;
import dev.rondo.wire.Times;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** The columns of each export. Scripts read them by position, so a new one goes at the end. */
final class ExportFields {
    /** A value that is a {@link Number} is written as it is, and anything else as text. */
    record Field<T>(String heading, Function<T, Object> value) {}

    /** The journal has a row for each posting, which repeats its entry's details. */
    record JournalRow(JournalEntry entry, JournalEntry.Posting posting) {}

    static final List<Field<Subscription>> SUBSCRIPTIONS = List.of(
            new Field<>("id", Subscription::getId),
            new Field<>("external_id", Subscription::getExternalId),
            new Field<>("customer_id", Subscription::getCustomerId),
            new Field<>("email", it -> it.getCustomer().getEmail()),
            new Field<>("first_name", it -> it.getCustomer().getFirstName()),
            new Field<>("last_name", it -> it.getCustomer().getLastName()),
            new Field<>("plan_code", Subscription::getPlanCode),
            new Field<>("status", it -> word(it.getStatus(), "SUBSCRIPTION_STATUS_")),
            new Field<>("amount", it -> Currencies.major(it.getAmount(), it.getCurrency())),
            new Field<>("currency", Subscription::getCurrency),
            new Field<>("quantities", ExportFields::seats),
            new Field<>("interval", it -> word(it.getBillingCycle().getInterval(), "INTERVAL_")),
            new Field<>("interval_count", it -> it.getBillingCycle().getIntervalCount()),
            new Field<>(
                    "anchor_day",
                    it -> it.getBillingCycle().hasAnchorDay()
                            ? it.getBillingCycle().getAnchorDay()
                            : ""),
            new Field<>("current_period_start", it -> time(it.hasCurrentPeriodStart(), it.getCurrentPeriodStart())),
            new Field<>("current_period_end", it -> time(it.hasCurrentPeriodEnd(), it.getCurrentPeriodEnd())),
            new Field<>("next_billing_date", it -> time(it.hasNextBillingDate(), it.getNextBillingDate())),
            new Field<>("trial_end", it -> time(it.hasTrialEnd(), it.getTrialEnd())),
            new Field<>("cancel_at", it -> time(it.hasCancelAt(), it.getCancelAt())),
            new Field<>("canceled_at", it -> time(it.hasCanceledAt(), it.getCanceledAt())),
            new Field<>("cancel_reason", Subscription::getCancelReason),
            new Field<>("created_at", it -> time(true, it.getCreatedAt())));

    static final List<Field<Invoice>> INVOICES = List.of(
            new Field<>("id", Invoice::getId),
            new Field<>("number", Invoice::getNumber),
            new Field<>("subscription_id", Invoice::getSubscriptionId),
            new Field<>("customer_id", Invoice::getCustomerId),
            new Field<>("status", it -> word(it.getStatus(), "INVOICE_STATUS_")),
            new Field<>("currency", Invoice::getCurrency),
            money("subtotal", Invoice::getSubtotal),
            money("discount", Invoice::getDiscount),
            money("total", Invoice::getTotal),
            money("credit_applied", Invoice::getCreditApplied),
            money("amount_paid", Invoice::getAmountPaid),
            money("amount_refunded", Invoice::getAmountRefunded),
            money("amount_due", Invoice::getAmountDue),
            new Field<>("period_start", it -> time(it.hasPeriodStart(), it.getPeriodStart())),
            new Field<>("period_end", it -> time(it.hasPeriodEnd(), it.getPeriodEnd())),
            new Field<>("created_at", it -> time(true, it.getCreatedAt())),
            new Field<>("collection_method", it -> word(it.getCollectionMethod(), "COLLECTION_METHOD_")),
            new Field<>("due_at", it -> time(it.hasDueAt(), it.getDueAt())),
            new Field<>("paid_at", it -> time(it.hasPaidAt(), it.getPaidAt())),
            money("amount_credited", Invoice::getAmountCredited),
            money("amount_overpaid", Invoice::getAmountOverpaid),
            new Field<>("buyer_name", it -> it.getBuyer().getName()),
            new Field<>("buyer_email", it -> it.getBuyer().getEmail()),
            money("tax", Invoice::getTax),
            new Field<>("document_number", Invoice::getDocumentNumber),
            new Field<>("buyer_country", it -> it.getBuyer().getAddress().getCountry()),
            new Field<>("buyer_tax_id", it -> it.getBuyer().getTaxId()));

    static final List<Field<CreditNote>> CREDIT_NOTES = List.of(
            new Field<>("id", CreditNote::getId),
            new Field<>("number", CreditNote::getNumber),
            new Field<>("invoice_id", CreditNote::getInvoiceId),
            new Field<>("invoice_number", CreditNote::getInvoiceNumber),
            new Field<>("customer_id", CreditNote::getCustomerId),
            new Field<>("origin", it -> word(it.getOrigin(), "ORIGIN_")),
            new Field<>("reason", CreditNote::getReason),
            new Field<>("currency", CreditNote::getCurrency),
            credited("subtotal", CreditNote::getSubtotal),
            credited("tax", CreditNote::getTax),
            credited("total", CreditNote::getTotal),
            credited("amount_off_invoice", CreditNote::getAmountOffInvoice),
            credited("amount_to_credit", CreditNote::getAmountToCredit),
            credited("amount_to_refund", CreditNote::getAmountToRefund),
            new Field<>("created_at", it -> time(true, it.getCreatedAt())),
            new Field<>("buyer_name", it -> it.getBuyer().getName()),
            new Field<>("buyer_email", it -> it.getBuyer().getEmail()),
            new Field<>("document_number", CreditNote::getDocumentNumber),
            new Field<>("buyer_country", it -> it.getBuyer().getAddress().getCountry()),
            new Field<>("buyer_tax_id", it -> it.getBuyer().getTaxId()));

    static final List<Field<TaxReport.Row>> TAX_REPORT = List.of(
            new Field<>("currency", TaxReport.Row::getCurrency),
            new Field<>("country", TaxReport.Row::getCountry),
            new Field<>("state", TaxReport.Row::getState),
            new Field<>("name", TaxReport.Row::getName),
            new Field<>("percentage", it -> new BigDecimal(it.getPercentage())),
            new Field<>("category", TaxReport.Row::getCategory),
            new Field<>("taxable_amount", it -> Currencies.major(it.getTaxableAmount(), it.getCurrency())),
            new Field<>("tax", it -> Currencies.major(it.getTax(), it.getCurrency())),
            new Field<>("credited_tax", it -> Currencies.major(it.getCreditedTax(), it.getCurrency())));

    static final List<Field<JournalRow>> JOURNAL = List.of(
            new Field<>("entry_id", it -> it.entry().getId()),
            new Field<>("date", it -> it.entry().getDate()),
            new Field<>("type", it -> word(it.entry().getType(), "TYPE_")),
            new Field<>("description", it -> it.entry().getDescription()),
            new Field<>("account", it -> it.posting().getAccount()),
            new Field<>(
                    "amount",
                    it -> Currencies.major(it.posting().getAmount(), it.entry().getCurrency())),
            new Field<>("currency", it -> it.entry().getCurrency()),
            new Field<>("customer_id", it -> it.entry().getCustomerId()),
            new Field<>("invoice_id", it -> it.entry().getInvoiceId()),
            new Field<>("credit_note_id", it -> it.entry().getCreditNoteId()),
            new Field<>("booked_at", it -> time(true, it.entry().getBookedAt())));

    private ExportFields() {}

    private static Field<Invoice> money(String heading, ToLongFunction<Invoice> amount) {
        return new Field<>(heading, invoice -> Currencies.major(amount.applyAsLong(invoice), invoice.getCurrency()));
    }

    private static Field<CreditNote> credited(String heading, ToLongFunction<CreditNote> amount) {
        return new Field<>(heading, note -> Currencies.major(amount.applyAsLong(note), note.getCurrency()));
    }

    private static String seats(Subscription subscription) {
        return new TreeMap<>(subscription.getQuantitiesMap())
                .entrySet().stream()
                        .map(seats -> seats.getKey() + ":" + seats.getValue())
                        .collect(Collectors.joining(" "));
    }

    private static String word(Enum<?> constant, String prefix) {
        return constant.name().substring(prefix.length()).toLowerCase(Locale.ROOT);
    }

    private static String time(boolean present, Timestamp time) {
        return present ? Times.instant(time).toString() : "";
    }
}
