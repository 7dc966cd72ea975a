package dev.rondo.demo;

import static dev.rondo.v1.CollectionMethod.COLLECTION_METHOD_SEND_INVOICE;
import static dev.rondo.v1.InvoiceStatus.INVOICE_STATUS_OPEN;

import dev.rondo.v1.ChargeServiceGrpc;
import dev.rondo.v1.CreateChargeRequest;
import dev.rondo.v1.CreateCreditNoteRequest;
import dev.rondo.v1.CreateCreditRequest;
import dev.rondo.v1.CreateCustomerRequest;
import dev.rondo.v1.CreateInvoiceRequest;
import dev.rondo.v1.CreateSubscriptionRequest;
import dev.rondo.v1.CreditNoteServiceGrpc;
import dev.rondo.v1.CreditServiceGrpc;
import dev.rondo.v1.CustomerServiceGrpc;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceServiceGrpc;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.PayInvoiceRequest;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.wire.Times;
import io.grpc.Channel;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** The demo's larger customers, who are invoiced on terms and pay by bank transfer, or who buy credit in advance. */
final class Agencies {
    /** Far beyond the numbers that {@link Newcomers} reaches, so that no name is used twice. */
    private static final int FIRST_PERSON = 250;

    private static final int DAYS_TO_PAY = 8;

    /** Longer than a month and the late payer's terms together, so that one of their invoices is overdue today. */
    private static final int LATE_DAYS = 46;

    private final Channel channel;
    private final InvoiceServiceGrpc.InvoiceServiceBlockingStub invoices;
    private final Instant today;
    private final Subscription punctual;
    private final Subscription late;
    private final List<Subscription> onTerms;
    private final String prepaying;

    /** Signs them up. */
    Agencies(Channel channel, Newcomers newcomers, Instant today) {
        this.channel = channel;
        this.invoices = InvoiceServiceGrpc.newBlockingStub(channel);
        this.today = today;
        this.punctual = subscribe(customer(Parties.taxed(FIRST_PERSON)), Catalog.BUSINESS, 20, 30);
        this.late = subscribe(customer(Parties.exempt(FIRST_PERSON + 1)), Catalog.TEAM, 12, 14);
        this.onTerms = List.of(
                punctual, late, subscribe(customer(Parties.reverseCharged(FIRST_PERSON + 2)), Catalog.EUROPE, 9, 30));
        this.prepaying = customer(Parties.consumer(FIRST_PERSON + 3, false));
        newcomers.giveCard(prepaying, "card_visa");
    }

    /** Records the transfers that have come by now. Lately, one customer pays only half. */
    void payInvoices(Instant now) {
        for (Subscription subscription : onTerms) {
            var open = ListInvoicesRequest.newBuilder()
                    .setCustomerId(subscription.getCustomerId())
                    .addStatus(INVOICE_STATUS_OPEN);
            for (Invoice invoice : invoices.listInvoices(open.build()).getDataList()) {
                Instant issued = Times.instant(invoice.getCreatedAt());
                if (invoice.getAmountPaid() == 0
                        && issued.plus(DAYS_TO_PAY, ChronoUnit.DAYS).isBefore(now)) {
                    boolean half = subscription.equals(late)
                            && issued.plus(LATE_DAYS, ChronoUnit.DAYS).isAfter(today);
                    invoices.payInvoice(PayInvoiceRequest.newBuilder()
                            .setId(invoice.getId())
                            .setAmount(invoice.getAmountDue() / (half ? 2 : 1))
                            .setReference("Transfer " + (70_000 + invoice.getNumber()))
                            .build());
                }
            }
        }
    }

    /** Issues a one-off invoice, and corrects it with a credit note. */
    void sellWorkshop() {
        Invoice invoice = invoices.createInvoice(CreateInvoiceRequest.newBuilder()
                .setCustomerId(punctual.getCustomerId())
                .setCurrency("usd")
                .addLines(line("Design workshop, per day", 2, 90_000))
                .addLines(line("Printed workbook", 12, 2500))
                .setCollectionMethod(COLLECTION_METHOD_SEND_INVOICE)
                .setDaysUntilDue(14)
                .build());
        CreditNoteServiceGrpc.newBlockingStub(channel)
                .createCreditNote(CreateCreditNoteRequest.newBuilder()
                        .setInvoiceId(invoice.getId())
                        .addLines(CreateCreditNoteRequest.Line.newBuilder()
                                .setInvoiceLineId(invoice.getLines(1).getId())
                                .setAmount(7500))
                        .setReason("Three workbooks came back unused")
                        .build());
    }

    /** Sells credit at a discount, and starts a subscription that uses some of it. */
    void sellCredit() {
        CreditServiceGrpc.newBlockingStub(channel)
                .createCredit(CreateCreditRequest.newBuilder()
                        .setCustomerId(prepaying)
                        .setCurrency("usd")
                        .setAmount(55_000)
                        .setPrice(50_000)
                        .setDescription("Credit pack")
                        .build());
        SubscriptionServiceGrpc.newBlockingStub(channel)
                .createSubscription(CreateSubscriptionRequest.newBuilder()
                        .setCustomerId(prepaying)
                        .setPlanCode(Catalog.TEAM)
                        .putQuantities(Catalog.SEATS, 5)
                        .build());
    }

    /** Leaves a charge waiting and a grant unspent. Call it last, or a renewal would take both. */
    void leaveOpenItems() {
        ChargeServiceGrpc.newBlockingStub(channel)
                .createCharge(CreateChargeRequest.newBuilder()
                        .setSubscriptionId(punctual.getId())
                        .setDescription("Custom font licence")
                        .setAmount(12_000)
                        .build());
        CreditServiceGrpc.newBlockingStub(channel)
                .createCredit(CreateCreditRequest.newBuilder()
                        .setCustomerId(prepaying)
                        .setCurrency("usd")
                        .setAmount(2500)
                        .setDescription("Sorry for the slow renders")
                        .setExpiresAt(today.plus(90, ChronoUnit.DAYS).toString())
                        .build());
    }

    private String customer(CreateCustomerRequest request) {
        return CustomerServiceGrpc.newBlockingStub(channel)
                .createCustomer(request)
                .getId();
    }

    private Subscription subscribe(String customerId, String plan, int seats, int daysUntilDue) {
        return SubscriptionServiceGrpc.newBlockingStub(channel)
                .createSubscription(CreateSubscriptionRequest.newBuilder()
                        .setCustomerId(customerId)
                        .setPlanCode(plan)
                        .putQuantities(Catalog.SEATS, seats)
                        .setCollectionMethod(COLLECTION_METHOD_SEND_INVOICE)
                        .setDaysUntilDue(daysUntilDue)
                        .build());
    }

    private static CreateInvoiceRequest.Line line(String description, int quantity, long unitAmount) {
        return CreateInvoiceRequest.Line.newBuilder()
                .setDescription(description)
                .setQuantity(Integer.toString(quantity))
                .setUnitAmount(Long.toString(unitAmount))
                .build();
    }
}
