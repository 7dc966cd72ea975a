package dev.rondo.api.invoices;

import com.google.protobuf.Empty;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Payments;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.db.Database;
import dev.rondo.engine.Commands;
import dev.rondo.engine.PagePayments;
import dev.rondo.engine.Target;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.CardTesting;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.links.Links;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.v1.CreditNoteDocument;
import dev.rondo.v1.GetLinkedCreditNoteRequest;
import dev.rondo.v1.InvoicePageServiceGrpc;
import dev.rondo.v1.LinkedInvoice;
import dev.rondo.v1.Redirect;
import dev.rondo.wire.ApiException;
import java.util.List;

/** Shows one invoice to whoever has its link, and lets them pay it on the gateway's page. */
public final class InvoicePageService implements Service {
    private final Database database;
    private final Merchants merchants;
    private final Gateways gateways;
    private final Commands commands;
    private final PagePayments pagePayments;
    private final Links links;
    private final CardTesting cardTesting;

    public InvoicePageService(
            Database database,
            Merchants merchants,
            Gateways gateways,
            Commands commands,
            PagePayments pagePayments,
            Links links,
            CardTesting cardTesting) {
        this.database = database;
        this.merchants = merchants;
        this.gateways = gateways;
        this.commands = commands;
        this.pagePayments = pagePayments;
        this.links = links;
        this.cardTesting = cardTesting;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return InvoicePageServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(InvoicePageServiceGrpc.getGetLinkedInvoiceMethod(), (caller, request) -> get(caller));
        routes.add(InvoicePageServiceGrpc.getGetLinkedCreditNoteMethod(), this::creditNote);
        routes.add(InvoicePageServiceGrpc.getPayLinkedInvoiceMethod(), (caller, request) -> pay(caller));
    }

    private LinkedInvoice get(Caller caller) {
        Merchant merchant = merchants.get(database, caller.merchantId());
        Invoice invoice = invoice(caller);
        pagePayments.refresh(merchant, invoice);
        return database.snapshot(transaction -> {
            Receivable receivable = Invoices.find(transaction, merchant.id(), List.of(invoice.id()))
                    .get(0);
            return LinkedInvoice.newBuilder()
                    .setDocument(Documents.invoice(transaction, merchant, receivable))
                    .addAllCreditNotes(receivable.creditNotes().stream()
                            .map(note -> InvoiceView.of(invoice, note))
                            .toList())
                    .setPayable(receivable.payable()
                            && receivable.amountDue() >= gateways.of(merchant).minimumCharge(invoice.currency())
                            && receivable.underWay().map(Payment::attended).orElse(true))
                    .build();
        });
    }

    private CreditNoteDocument creditNote(Caller caller, GetLinkedCreditNoteRequest request) {
        CreditNoteDocument document = database.autoCommit(transaction ->
                Documents.creditNote(transaction, merchants.get(transaction, caller.merchantId()), request.getId()));
        if (!document.getCreditNote()
                .getInvoiceId()
                .equals(caller.pass().subjectId().toString())) {
            throw ApiException.notFound("credit note", "id");
        }
        return document;
    }

    private Redirect pay(Caller caller) {
        cardTesting.count(caller);
        Merchant merchant = merchants.get(database, caller.merchantId());
        Invoice invoice = invoice(caller);
        pagePayments.refresh(merchant, invoice);
        commands.change(
                caller,
                Target.of(invoice),
                (books, context) -> {
                    Receivable receivable = books.ledger().get(invoice.id());
                    return !receivable.payable()
                                    || receivable
                                            .underWay()
                                            .filter(Payment::attended)
                                            .isPresent()
                            ? books
                            : books.post(it -> Payments.attend(it, invoice.id(), context.now()));
                },
                books -> Empty.getDefaultInstance());
        var redirect = Redirect.newBuilder();
        pagePayments
                .page(merchant, invoice, links.url(merchant, Links.Kind.INVOICE, invoice.id()))
                .ifPresent(redirect::setUrl);
        return redirect.build();
    }

    private Invoice invoice(Caller caller) {
        return commands.invoice(caller, caller.pass().subjectId().toString(), "link");
    }
}
