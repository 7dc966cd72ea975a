package dev.rondo.api.customers;

import dev.rondo.api.invoices.Terms;
import dev.rondo.billing.invoicing.Draft;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.receivables.CreditMovement;
import dev.rondo.billing.receivables.Credits;
import dev.rondo.billing.receivables.OneOffs;
import dev.rondo.billing.receivables.PrepaidCredit;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.db.Database;
import dev.rondo.engine.CommandContext;
import dev.rondo.engine.Commands;
import dev.rondo.engine.Target;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.receivables.CreditRows;
import dev.rondo.v1.CreateCreditRequest;
import dev.rondo.v1.CreditServiceGrpc;
import dev.rondo.v1.GetCreditRequest;
import dev.rondo.v1.ListCreditsRequest;
import dev.rondo.v1.ListCreditsResponse;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Grants, sells and takes back credit, and shows its history. */
public final class CreditService implements Service {
    private static final EnumBridge<CreditMovement.Type, dev.rondo.v1.CreditMovement.Type> TYPES =
            new EnumBridge<>(CreditMovement.Type.class, dev.rondo.v1.CreditMovement.Type.class);

    private final Database database;
    private final Commands commands;

    public CreditService(Database database, Commands commands) {
        this.database = database;
        this.commands = commands;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return CreditServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(CreditServiceGrpc.getCreateCreditMethod(), this::create);
        routes.add(CreditServiceGrpc.getListCreditsMethod(), this::list);
        routes.add(CreditServiceGrpc.getGetCreditMethod(), this::get);
    }

    private dev.rondo.v1.CreditMovement create(Caller caller, CreateCreditRequest request) {
        check(request);
        String code = request.getCurrency();
        var money = new Money(
                Math.abs(request.getAmount()),
                request.hasPrice() ? Inputs.currentCurrency(code) : Inputs.currency(code));
        UUID customerId = commands.customer(caller, request.getCustomerId(), "customer_id");
        if (request.hasPrice()) {
            return sell(caller, customerId, money, request);
        }
        var target = new Target(customerId, customerId);
        UUID id = NewIds.next();
        if (request.getAmount() < 0) {
            return commands.change(
                    caller,
                    target,
                    (books, context) ->
                            books.post(it -> Credits.revoke(it, money, description(request), context.now())),
                    // It may have come from several lots, each with a movement of its own. The reply has their sum.
                    books -> view(
                                    customerId,
                                    books.ledger().credit().movements().get(0).withAmount(request.getAmount()))
                            .build());
        }
        return commands.change(
                caller,
                target,
                (books, context) -> books.post(it ->
                        Credits.grant(it, id, money, description(request), expiry(request, context), context.now())),
                books -> view(customerId, books.ledger().credit().movements().get(0))
                        .build());
    }

    private dev.rondo.v1.CreditMovement sell(Caller caller, UUID customerId, Money money, CreateCreditRequest request) {
        UUID invoiceId = NewIds.next();
        return commands.make(
                caller,
                invoiceId,
                id -> Target.oneOff(customerId, id),
                (books, context) -> {
                    PaymentTerms terms = Terms.read(
                            request,
                            books.ledger().defaultCardId() == null ? PaymentTerms.NET_30 : PaymentTerms.AUTOMATIC);
                    var sale = new Invoice.CreditSale(
                            NewIds.next(), money.amount(), description(request), expiry(request, context));
                    Draft draft = PrepaidCredit.draft(sale, money.withAmount(request.getPrice()), terms, context.now());
                    return books.post(it -> OneOffs.issue(it, invoiceId, draft, context.now()));
                },
                (books, id) -> {
                    Receivable sold = books.ledger().get(id);
                    Optional<CreditMovement> delivered = sold.credits().stream()
                            .filter(it -> it.type() == CreditMovement.Type.PREPAID)
                            .findFirst();
                    Invoice invoice = sold.invoice();
                    return view(
                                    customerId,
                                    delivered.orElseGet(
                                            () -> PrepaidCredit.delivery(invoice, invoice.total(), invoice.issuedAt())))
                            .setPending(delivered.isEmpty())
                            .build();
                });
    }

    private ListCreditsResponse list(Caller caller, ListCreditsRequest request) {
        UUID customerId = commands.customer(caller, request.getCustomerId(), "customer_id");
        var page = database.autoCommit(
                transaction -> CreditRows.list(transaction, caller.merchantId(), customerId, request));
        return ListCreditsResponse.newBuilder()
                .addAllData(page.map(movement -> view(customerId, movement).build()))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private dev.rondo.v1.CreditMovement get(Caller caller, GetCreditRequest request) {
        UUID customerId = commands.customer(caller, request.getCustomerId(), "customer_id");
        UUID id = Inputs.id(request.getId(), "credit movement", "id");
        return database.autoCommit(transaction -> CreditRows.find(transaction, caller.merchantId(), customerId, id))
                .map(movement -> view(customerId, movement).build())
                .orElseThrow(() -> ApiException.notFound("credit movement", "id"));
    }

    private static void check(CreateCreditRequest request) {
        if (request.getAmount() == 0) {
            throw ApiException.invalid("amount", "must be above 0 to give credit, or below 0 to take it back");
        }
        if (request.getAmount() < 0 && (request.hasPrice() || request.hasExpiresAt())) {
            throw ApiException.invalid(
                    request.hasPrice() ? "price" : "expires_at", "applies only when credit is given");
        }
        if (!request.hasPrice() && (request.hasDaysUntilDue() || request.getCollectionMethodValue() != 0)) {
            throw ApiException.invalid(
                    request.hasDaysUntilDue() ? "days_until_due" : "collection_method",
                    "applies only together with price");
        }
    }

    private static @Nullable String description(CreateCreditRequest request) {
        return Inputs.ifSet(request.hasDescription(), request.getDescription());
    }

    private static @Nullable Instant expiry(CreateCreditRequest request, CommandContext context) {
        return request.hasExpiresAt()
                ? Inputs.dateOrInstant(
                        request.getExpiresAt(), context.merchant().zone(), "expires_at")
                : null;
    }

    private static dev.rondo.v1.CreditMovement.Builder view(UUID customerId, CreditMovement movement) {
        var view = dev.rondo.v1.CreditMovement.newBuilder()
                .setId(movement.id().toString())
                .setCustomerId(customerId.toString())
                .setType(TYPES.write(movement.type()))
                .setAmount(movement.amount())
                .setCurrency(movement.lot().currency())
                .setCreatedAt(Replies.time(movement.at()));
        Replies.set(view::setDescription, movement.description());
        Replies.setTime(view::setExpiresAt, movement.lot().expiresAt());
        Replies.setId(view::setInvoiceId, movement.invoiceId());
        Replies.setId(view::setCreditNoteId, movement.creditNoteId());
        return view;
    }
}
