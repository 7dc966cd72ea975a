package dev.rondo.api.invoices;

import static dev.rondo.db.schema.Tables.INVOICE;

import dev.rondo.accounts.InvoiceView;
import dev.rondo.accounts.Invoices;
import dev.rondo.billing.Account;
import dev.rondo.billing.Corrections;
import dev.rondo.billing.Invoice;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.db.schema.tables.records.InvoiceRecord;
import dev.rondo.engine.Commands;
import dev.rondo.platform.Stored;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.Listing;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.GetInvoiceDocumentRequest;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.InvoiceServiceGrpc;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.ListInvoicesResponse;
import dev.rondo.v1.RefundInvoiceRequest;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Reads, refunds, voids and marks invoices as paid. */
public final class InvoiceService implements Service {
    private static final Listing<InvoiceRecord> LISTING =
            new Listing<>(INVOICE, INVOICE.ID, INVOICE.CREATED_AT, INVOICE.NUMBER);

    @FunctionalInterface
    private interface Correction {
        Account apply(Account account, UUID invoiceId, Instant now);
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
        routes.add(InvoiceServiceGrpc.getListInvoicesMethod(), this::list);
        routes.add(
                InvoiceServiceGrpc.getGetInvoiceMethod(),
                (caller, request) -> InvoiceView.of(find(caller, request.getId())));
        routes.add(InvoiceServiceGrpc.getGetInvoiceDocumentMethod(), this::document);
        routes.add(InvoiceServiceGrpc.getRefundInvoiceMethod(), this::refund);
        routes.add(
                InvoiceServiceGrpc.getVoidInvoiceMethod(),
                (caller, request) -> correct(caller, request.getId(), Corrections::voidInvoice));
        routes.add(
                InvoiceServiceGrpc.getPayInvoiceMethod(),
                (caller, request) -> correct(caller, request.getId(), Corrections::paidElsewhere));
    }

    private ListInvoicesResponse list(Caller caller, ListInvoicesRequest request) {
        Condition owner = DSL.and(
                Inputs.filterId(request.getSubscriptionId(), "subscription_id")
                        .map(INVOICE.SUBSCRIPTION_ID::eq)
                        .orElse(DSL.noCondition()),
                Inputs.filterId(request.getCustomerId(), "customer_id")
                        .map(INVOICE.CUSTOMER_ID::eq)
                        .orElse(DSL.noCondition()));
        List<Condition> filters = request.getStatusList().stream()
                .distinct()
                .map(status -> owner.and(INVOICE.STATUS.eq(DSL.inline(Stored.word(InvoiceView.STATUSES.read(status))))))
                .toList();
        return database.autoCommit(transaction -> {
            var page = LISTING.fetch(
                    transaction,
                    request,
                    INVOICE.MERCHANT_ID.eq(caller.merchantId()),
                    filters.isEmpty() ? List.of(owner) : filters);
            return ListInvoicesResponse.newBuilder()
                    .addAllData(Invoices.withPayments(transaction, page.rows()).stream()
                            .map(InvoiceView::of)
                            .toList())
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    private InvoiceDocument document(Caller caller, GetInvoiceDocumentRequest request) {
        Invoice invoice = find(caller, request.getId());
        return database.autoCommit(transaction -> {
            Merchant merchant = merchants.get(transaction, caller.merchantId());
            CustomerRecord customer = Customers.get(
                    transaction, merchant.id(), invoice.customerId().toString(), "id");
            String name = Stream.of(customer.getFirstName(), customer.getLastName())
                    .filter(Objects::nonNull)
                    .collect(Collectors.joining(" "));
            var document = InvoiceDocument.newBuilder()
                    .setInvoice(InvoiceView.of(invoice))
                    .setMerchantName(merchant.name())
                    .setTimezone(merchant.zone().getId())
                    .setLivemode(merchant.live())
                    .setCustomerEmail(customer.getEmail());
            Replies.set(document::setMerchantAddress, merchant.address());
            Replies.set(document::setCustomerName, name.isBlank() ? null : name);
            return document.build();
        });
    }

    private dev.rondo.v1.Invoice refund(Caller caller, RefundInvoiceRequest request) {
        Long amount = Inputs.ifSet(request.hasAmount(), request.getAmount());
        return correct(caller, request.getId(), (account, id, now) -> Corrections.refund(account, id, amount, now));
    }

    private dev.rondo.v1.Invoice correct(Caller caller, String id, Correction correction) {
        Invoice invoice = find(caller, id);
        return commands.change(
                caller,
                new Commands.Target(invoice.subscriptionId(), Set.of(invoice.id())),
                (account, scene) -> correction.apply(account, invoice.id(), scene.now()),
                account -> account.invoices().stream()
                        .filter(it -> it.id().equals(invoice.id()))
                        .findFirst()
                        .map(InvoiceView::of)
                        // Another node settled the attempt first, so the account no longer holds this invoice.
                        .orElseGet(() -> InvoiceView.of(find(caller, id))));
    }

    private Invoice find(Caller caller, String id) {
        return database
                .autoCommit(transaction ->
                        Invoices.find(transaction, caller.merchantId(), List.of(Inputs.id(id, "invoice", "id"))))
                .stream()
                .findFirst()
                .orElseThrow(() -> ApiException.notFound("invoice", "id"));
    }
}
