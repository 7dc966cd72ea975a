package dev.rondo.api.invoices;

import static java.util.Objects.requireNonNull;

import dev.rondo.api.Spans;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.OneOffs;
import dev.rondo.billing.receivables.Payments;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.receivables.Receivables;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.db.Database;
import dev.rondo.engine.CommandContext;
import dev.rondo.engine.Commands;
import dev.rondo.engine.Target;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.InvoiceQueries;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.v1.CollectInvoiceRequest;
import dev.rondo.v1.CreateInvoiceRequest;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.InvoiceServiceGrpc;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.ListInvoicesResponse;
import dev.rondo.v1.PayInvoiceRequest;
import dev.rondo.v1.RefundInvoiceRequest;
import dev.rondo.v1.VoidInvoiceRequest;
import dev.rondo.v1.WriteOffInvoiceRequest;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;

/** Issues and reads invoices, and records what becomes of them. */
public final class InvoiceService implements Service {
    @FunctionalInterface
    private interface InvoiceCommand {
        CustomerBooks apply(CustomerBooks books, UUID invoiceId, CommandContext context);
    }

    private final Database database;
    private final Merchants merchants;
    private final Commands commands;

    public InvoiceService(Database database, Merchants merchants, Commands commands) {
        this.database = database;
        this.merchants = merchants;
        this.commands = commands;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return InvoiceServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(InvoiceServiceGrpc.getCreateInvoiceMethod(), this::create);
        routes.add(InvoiceServiceGrpc.getListInvoicesMethod(), this::list);
        routes.add(
                InvoiceServiceGrpc.getGetInvoiceMethod(),
                (caller, request) -> InvoiceView.of(find(caller, request.getId())));
        routes.add(
                InvoiceServiceGrpc.getGetInvoiceDocumentMethod(),
                (caller, request) -> document(caller, request.getId()));
        routes.add(InvoiceServiceGrpc.getGetInvoiceXmlMethod(), (caller, request) -> document(caller, request.getId()));
        routes.add(InvoiceServiceGrpc.getRefundInvoiceMethod(), this::refund);
        routes.add(InvoiceServiceGrpc.getVoidInvoiceMethod(), this::withdraw);
        routes.add(InvoiceServiceGrpc.getPayInvoiceMethod(), this::pay);
        routes.add(InvoiceServiceGrpc.getCollectInvoiceMethod(), this::collect);
        routes.add(InvoiceServiceGrpc.getWriteOffInvoiceMethod(), this::writeOff);
    }

    private dev.rondo.v1.Invoice create(Caller caller, CreateInvoiceRequest request) {
        UUID customerId = commands.customer(caller, request.getCustomerId(), "customer_id");
        UUID newId = NewIds.next();
        return commands.make(
                caller,
                newId,
                id -> Target.oneOff(customerId, id),
                (books, context) -> books.post(
                        it -> OneOffs.issue(it, newId, OneOffDrafts.read(request, context.now()), context.now())),
                (books, id) -> InvoiceView.of(books.ledger().get(id)));
    }

    private ListInvoicesResponse list(Caller caller, ListInvoicesRequest request) {
        UUID merchantId = caller.merchantId();
        return database.snapshot(transaction -> {
            var filter = new InvoiceQueries.Filter(
                    Inputs.filterId(request.getSubscriptionId(), "subscription_id")
                            .orElse(null),
                    Inputs.filterId(request.getCustomerId(), "customer_id").orElse(null),
                    request.getStatusList().stream()
                            .map(InvoiceView.STATUSES::read)
                            .collect(Collectors.toSet()),
                    Spans.read(request, "created_", merchants.zone(transaction, merchantId)));
            var page = InvoiceQueries.list(transaction, merchantId, request, filter);
            Map<UUID, Receivable> found = Invoices.byId(transaction, merchantId, page.rows());
            return ListInvoicesResponse.newBuilder()
                    .addAllData(page.map(id -> InvoiceView.of(requireNonNull(found.get(id)))))
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    private InvoiceDocument document(Caller caller, String id) {
        Receivable receivable = find(caller, id);
        return database.autoCommit(transaction ->
                Documents.invoice(transaction, merchants.get(transaction, caller.merchantId()), receivable));
    }

    private dev.rondo.v1.Invoice refund(Caller caller, RefundInvoiceRequest request) {
        Long amount = Inputs.ifSet(request.hasAmount(), request.getAmount());
        return change(caller, request.getId(), (books, id, context) -> {
            if (amount != null) {
                PartLimit.checkRefund(books.ledger().get(id));
            }
            return books.refund(id, amount, context.now());
        });
    }

    private dev.rondo.v1.Invoice withdraw(Caller caller, VoidInvoiceRequest request) {
        return change(
                caller,
                request.getId(),
                (books, id, context) ->
                        books.post(id, it -> Receivables.voidByHand(it, id, context.now()), context.now()));
    }

    private dev.rondo.v1.Invoice writeOff(Caller caller, WriteOffInvoiceRequest request) {
        return change(
                caller,
                request.getId(),
                (books, id, context) ->
                        books.post(id, it -> Receivables.writeOffByHand(it, id, context.now()), context.now()));
    }

    private dev.rondo.v1.Invoice pay(Caller caller, PayInvoiceRequest request) {
        Long amount = Inputs.ifSet(request.hasAmount(), request.getAmount());
        String reference = Inputs.ifSet(request.hasReference(), request.getReference());
        return change(caller, request.getId(), (books, id, context) -> {
            if (amount != null) {
                PartLimit.checkPayment(books.ledger().get(id), amount);
            }
            Instant now = context.now();
            Instant paidAt = request.hasPaidAt()
                    ? Inputs.dateOrInstant(
                            request.getPaidAt(), context.merchant().zone(), "paid_at")
                    : now;
            return books.post(id, it -> Payments.receive(it, id, amount, reference, paidAt, now), now);
        });
    }

    private dev.rondo.v1.Invoice collect(Caller caller, CollectInvoiceRequest request) {
        return change(caller, request.getId(), (books, id, context) -> {
            Card card = request.hasPaymentMethodId()
                    ? Cards.named(
                                    context.transaction(),
                                    caller.merchantId(),
                                    books.ledger().customerId(),
                                    request.getPaymentMethodId(),
                                    "payment_method_id",
                                    Map.of())
                            .card()
                    : null;
            return books.collect(id, card, context.now());
        });
    }

    private dev.rondo.v1.Invoice change(Caller caller, String id, InvoiceCommand command) {
        Invoice invoice = commands.invoice(caller, id, "id");
        return commands.change(
                caller,
                Target.of(invoice),
                (books, context) -> command.apply(books, invoice.id(), context),
                books -> InvoiceView.of(books.ledger().get(invoice.id())));
    }

    private Receivable find(Caller caller, String id) {
        List<UUID> ids = List.of(Inputs.id(id, "invoice", "id"));
        return database.snapshot(transaction -> Invoices.find(transaction, caller.merchantId(), ids)).stream()
                .findFirst()
                .orElseThrow(() -> ApiException.notFound("invoice", "id"));
    }
}
