package dev.rondo.delivery.mail;

import dev.rondo.billing.EventType;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.db.Database;
import dev.rondo.store.links.Links;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.store.subscribers.CheckoutRows;
import dev.rondo.v1.CollectionMethod;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.EmailKind;
import dev.rondo.v1.Event;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.Notice;
import dev.rondo.v1.Payment;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.wire.Times;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Which message an event calls for, if any. */
final class EventLetters {
    /** A decline that comes later than this after its attempt is one that the customer was not there to see. */
    private static final Duration SEEN_AT_ONCE = Duration.ofHours(1);

    private final Database database;
    private final Links links;
    private final NextInvoices nextInvoices;

    EventLetters(Database database, Links links, NextInvoices nextInvoices) {
        this.database = database;
        this.links = links;
        this.nextInvoices = nextInvoices;
    }

    Optional<Letter> of(Merchant merchant, Event event) {
        Event.Data data = event.getData();
        return switch (data.getObjectCase()) {
            case SUBSCRIPTION -> ofSubscription(merchant, event, data.getSubscription());
            case INVOICE -> ofInvoice(merchant, event, data.getInvoice());
            case CREDIT_NOTE -> Optional.of(ofCreditNote(merchant, event, data.getCreditNote()));
            default -> Optional.empty();
        };
    }

    private Optional<Letter> ofSubscription(Merchant merchant, Event event, Subscription subscription) {
        UUID customerId = UUID.fromString(subscription.getCustomerId());
        var notice =
                Notice.newBuilder().setTopic(subscription.getPlan().getName()).setCurrency(subscription.getCurrency());
        if (is(event, EventType.NOT_RENEWING) || is(event, EventType.CANCELLED)) {
            boolean ended = is(event, EventType.CANCELLED);
            notice.setKind(EmailKind.EMAIL_KIND_CANCELLATION)
                    .setDate(ended ? subscription.getCanceledAt() : subscription.getCancelAt());
            return Optional.of(Letter.to(
                    customerId, event.getId(), ended ? notice.setVariant(Notice.Variant.VARIANT_ENDED) : notice));
        }
        if (is(event, EventType.COMPLETED)) {
            notice.setKind(EmailKind.EMAIL_KIND_CANCELLATION)
                    .setVariant(Notice.Variant.VARIANT_ENDED)
                    .setDate(subscription.getEndDate());
            return Optional.of(Letter.to(customerId, event.getId(), notice));
        }
        boolean trial = subscription.getStatus() == SubscriptionStatus.SUBSCRIPTION_STATUS_TRIALING;
        // One that was imported began long ago, elsewhere.
        boolean begins = is(event, EventType.CREATED)
                ? trial && !subscription.hasExternalId()
                : event.getData().getPreviousStatus() == SubscriptionStatus.SUBSCRIPTION_STATUS_PENDING_ACTIVATION
                        && (trial || subscription.getStatus() == SubscriptionStatus.SUBSCRIPTION_STATUS_ACTIVE);
        if (!begins) {
            return Optional.empty();
        }
        UUID id = UUID.fromString(subscription.getId());
        notice.setKind(EmailKind.EMAIL_KIND_CONFIRMATION)
                .setVariant(trial ? Notice.Variant.VARIANT_TRIAL : Notice.Variant.VARIANT_UNSPECIFIED)
                .setBillingCycle(subscription.getBillingCycle());
        if (subscription.hasNextBillingDate()) {
            notice.setDate(subscription.getNextBillingDate());
            nextInvoices
                    .totalAt(merchant, customerId, id, Times.instant(subscription.getNextBillingDate()))
                    .ifPresent(notice::setAmount);
        }
        database.autoCommit(transaction -> CheckoutRows.consentTo(transaction, merchant.id(), id))
                .ifPresent(consent -> notice.setStatement(consent.getTerms()));
        return Optional.of(Letter.to(customerId, subscription.getId(), notice));
    }

    private Optional<Letter> ofInvoice(Merchant merchant, Event event, Invoice invoice) {
        UUID id = UUID.fromString(invoice.getId());
        UUID customerId = UUID.fromString(invoice.getCustomerId());
        var notice = Notice.newBuilder()
                .setTopic(invoice.getDocumentNumber())
                .setCurrency(invoice.getCurrency())
                .setUrl(links.url(merchant, Links.Kind.INVOICE, id));
        if (is(event, EventType.INVOICE_ISSUED)
                && invoice.getCollectionMethod() == CollectionMethod.COLLECTION_METHOD_SEND_INVOICE
                && invoice.getAmountDue() > 0) {
            return Optional.of(Letter.to(
                            customerId,
                            event.getId(),
                            notice.setKind(EmailKind.EMAIL_KIND_INVOICE)
                                    .setAmount(invoice.getAmountDue())
                                    .setDate(invoice.getDueAt()))
                    .withInvoice(id));
        }
        // An invoice that a credit note has cleared was not paid, and that note has its own message.
        if (is(event, EventType.INVOICE_PAID)
                && invoice.getAmountPaid() + invoice.getCreditApplied() > 0
                && invoice.getTotal() > 0) {
            long paid = invoice.getAmountPaid();
            return Optional.of(Letter.to(
                            customerId,
                            event.getId(),
                            notice.setKind(EmailKind.EMAIL_KIND_RECEIPT)
                                    .setVariant(
                                            paid == 0
                                                    ? Notice.Variant.VARIANT_NOT_CHARGED
                                                    : Notice.Variant.VARIANT_UNSPECIFIED)
                                    .setAmount(paid)
                                    .setDate(invoice.getPaidAt()))
                    .withInvoice(id));
        }
        return is(event, EventType.PAYMENT_FAILED)
                ? failure(merchant, event, invoice)
                        .map(variant -> Letter.to(
                                customerId,
                                event.getId(),
                                notice.setKind(EmailKind.EMAIL_KIND_PAYMENT_FAILED)
                                        .setVariant(variant)
                                        .setAmount(invoice.getAmountDue())))
                : Optional.empty();
    }

    /** Empty if there is nothing left to ask of the customer, or they saw it fail as they signed up. */
    private Optional<Notice.Variant> failure(Merchant merchant, Event event, Invoice invoice) {
        Receivable now = database.snapshot(transaction ->
                        Invoices.find(transaction, merchant.id(), List.of(UUID.fromString(invoice.getId()))))
                .get(0);
        Optional<Payment> decline = invoice.getPaymentsList().stream()
                .reduce((earlier, later) -> later)
                .filter(it -> it.getStatus() == Payment.Status.STATUS_DECLINED);
        if (!now.payable()) {
            return decline.filter(it -> now.state() == Receivable.State.VOID
                            && now.creditNotes().isEmpty()
                            && event.getCreated() - it.getAttemptedAt().getSeconds() > SEEN_AT_ONCE.toSeconds())
                    .map(it -> Notice.Variant.VARIANT_NOT_STARTED);
        }
        return Optional.of(decline.map(it -> it.getDeclineCode().equals(Outcome.AUTHENTICATION_REQUIRED)
                        ? Notice.Variant.VARIANT_AUTHENTICATION
                        : Notice.Variant.VARIANT_UNSPECIFIED)
                .orElse(Notice.Variant.VARIANT_NO_CARD));
    }

    private Letter ofCreditNote(Merchant merchant, Event event, CreditNote note) {
        boolean refunded = note.getAmountToRefund() > 0;
        var notice = Notice.newBuilder()
                .setKind(EmailKind.EMAIL_KIND_CREDIT_NOTE)
                .setVariant(refunded ? Notice.Variant.VARIANT_REFUNDED : Notice.Variant.VARIANT_UNSPECIFIED)
                .setTopic(note.getDocumentNumber())
                .setAmount(refunded ? note.getAmountToRefund() : note.getTotal())
                .setCurrency(note.getCurrency())
                .setUrl(links.url(merchant, Links.Kind.INVOICE, UUID.fromString(note.getInvoiceId())));
        return Letter.to(UUID.fromString(note.getCustomerId()), event.getId(), notice)
                .withCreditNote(UUID.fromString(note.getId()));
    }

    static boolean is(Event event, EventType type) {
        return event.getType().equals(type.wireName());
    }
}
