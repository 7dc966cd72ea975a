package dev.rondo.api.customers;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.subscriptions.CardChanges;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.db.schema.tables.records.PaymentMethodRecord;
import dev.rondo.engine.CommandContext;
import dev.rondo.engine.Commands;
import dev.rondo.engine.Detachments;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.Attempts;
import dev.rondo.v1.CreatePaymentMethodRequest;
import dev.rondo.v1.DeletePaymentMethodRequest;
import dev.rondo.v1.GetPaymentMethodRequest;
import dev.rondo.v1.ListPaymentMethodsRequest;
import dev.rondo.v1.ListPaymentMethodsResponse;
import dev.rondo.v1.PaymentMethod;
import dev.rondo.wire.ApiException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Attaches, chooses, shows and removes a customer's payment methods. */
final class PaymentMethods {
    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final Gateways gateways;
    private final Commands commands;
    private final Detachments detachments;

    PaymentMethods(
            Database database,
            Writes writes,
            Merchants merchants,
            Gateways gateways,
            Commands commands,
            Detachments detachments) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.gateways = gateways;
        this.commands = commands;
        this.detachments = detachments;
    }

    PaymentMethod create(Caller caller, CreatePaymentMethodRequest request) {
        if (Cards.looksLikeCardNumber(request.getBillingId())) {
            throw ApiException.invalid("billing_id", "must be the gateway's token for a card, never the card's number");
        }
        if (Cards.looksLikeCardNumber(request.getGatewayCustomerId())) {
            throw ApiException.invalid(
                    "gateway_customer_id", "must be the gateway's id for a customer, never a card's number");
        }
        return writes.<PaymentMethod>replay(caller).orElseGet(() -> attach(caller, request));
    }

    PaymentMethod get(Caller caller, GetPaymentMethodRequest request) {
        return database.autoCommit(transaction -> {
            CustomerRecord owner =
                    Customers.get(transaction, caller.merchantId(), request.getCustomerId(), "customer_id");
            PaymentMethodRecord row = owned(transaction, caller.merchantId(), owner.getId(), id(request.getId()));
            if (row.getRemovedAt() != null) {
                throw notFound();
            }
            return view(row, owner);
        });
    }

    ListPaymentMethodsResponse list(Caller caller, ListPaymentMethodsRequest request) {
        return database.autoCommit(transaction -> {
            CustomerRecord customer =
                    Customers.get(transaction, caller.merchantId(), request.getCustomerId(), "customer_id");
            var page = Cards.list(transaction, caller.merchantId(), customer.getId(), request);
            return ListPaymentMethodsResponse.newBuilder()
                    .addAllData(page.map(row -> view(row, customer)))
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    /** Removes it here, and then at the gateway. If only the first succeeded, the same request does the rest. */
    PaymentMethod delete(Caller caller, DeletePaymentMethodRequest request) {
        UUID customerId = commands.customer(caller, request.getCustomerId(), "customer_id");
        UUID id = id(request.getId());
        PaymentMethod removed = commands.onCustomer(
                caller,
                customerId,
                id,
                (books, context) -> remove(books, context, id),
                (transaction, same) -> view(transaction, caller.merchantId(), customerId, id));
        PaymentMethodRecord row =
                database.autoCommit(transaction -> owned(transaction, caller.merchantId(), customerId, id));
        try {
            if (row.getDetachPending()) {
                detachments.finish(row);
            }
        } catch (ApiException e) {
            throw Errors.unavailable(
                    "The payment method is removed and will not be charged again, but the gateway still holds it. "
                            + e.getMessage());
        }
        return removed;
    }

    /** Makes the payment method that a request names the default, unless it is already. */
    static CustomerBooks choose(CustomerBooks books, CommandContext context, String id) {
        Card card = Cards.named(
                        context.transaction(),
                        context.merchant().id(),
                        books.ledger().customerId(),
                        id,
                        "default_payment_method_id",
                        Map.of())
                .card();
        return card.id().equals(books.ledger().defaultCardId()) ? books : makeDefault(books, context, card);
    }

    private PaymentMethod attach(Caller caller, CreatePaymentMethodRequest request) {
        CustomerRecord owner = database.autoCommit(
                transaction -> Customers.get(transaction, caller.merchantId(), request.getCustomerId(), "customer_id"));
        Merchant merchant = database.autoCommit(transaction -> merchants.get(transaction, caller.merchantId()));

        StoredCard stored = gateways.of(merchant)
                .attach(
                        request.getBillingId(),
                        Inputs.ifSet(request.hasGatewayCustomerId(), request.getGatewayCustomerId()),
                        database.autoCommit(transaction -> Gateway.Owner.of(transaction, owner)));
        UUID newId = NewIds.next();
        return commands.onCustomer(
                caller,
                owner.getId(),
                newId,
                (books, context) -> {
                    Card card = Cards.add(
                            context.transaction(),
                            Cards.newRow(merchant.id(), newId, owner.getId(), stored, context.now()));
                    return putToUse(books, context, card, request);
                },
                (transaction, id) -> view(transaction, merchant.id(), owner.getId(), id));
    }

    private static CustomerBooks putToUse(
            CustomerBooks before, CommandContext context, Card card, CreatePaymentMethodRequest request) {
        boolean becomesDefault = request.getSetAsDefault() || before.ledger().defaultCardId() == null;
        CustomerBooks books = becomesDefault ? makeDefault(before, context, card) : before;
        if (request.getUpdateSubscriptions()) {
            for (UUID id : before.subscriptions().keySet().stream().sorted().toList()) {
                books = books.change(id, it -> it.mayBeCharged() ? CardChanges.name(it, card, context.now()) : it);
            }
        }
        return books;
    }

    private static CustomerBooks makeDefault(CustomerBooks books, CommandContext context, Card card) {
        storeDefault(books, context, card);
        return CardChanges.makeDefault(books, card, context.now());
    }

    static CustomerBooks remove(CustomerBooks books, CommandContext context, UUID id) {
        Transaction transaction = context.transaction();
        UUID merchantId = context.merchant().id();
        PaymentMethodRecord row = owned(transaction, merchantId, books.ledger().customerId(), id);
        if (row.getDetachPending()) {
            return books;
        }
        if (row.getRemovedAt() != null) {
            throw notFound();
        }
        if (Attempts.charging(transaction, merchantId, id)) {
            throw Refusal.paymentPending();
        }
        Cards.remove(transaction, row, context.now());
        Card newDefault = null;
        if (id.equals(books.ledger().defaultCardId())) {
            newDefault = Cards.ofCustomers(transaction, merchantId, List.of(row.getCustomerId())).stream()
                    .max(Comparator.comparing(PaymentMethodRecord::getCreatedAt)
                            .thenComparing(PaymentMethodRecord::getId))
                    .map(newest -> card(context, newest.getId()))
                    .orElse(null);
            storeDefault(books, context, newDefault);
        }
        return CardChanges.remove(books, id, newDefault, context.now());
    }

    static void storeDefault(CustomerBooks books, CommandContext context, @Nullable Card card) {
        Customers.setDefaultCard(
                context.transaction(),
                context.merchant().id(),
                books.ledger().customerId(),
                card == null ? null : card.id(),
                context.now());
    }

    static Card card(CommandContext context, UUID id) {
        return requireNonNull(
                        Cards.find(context.transaction(), context.merchant().id(), List.of(id))
                                .get(id))
                .card();
    }

    static PaymentMethodRecord owned(Transaction transaction, UUID merchantId, UUID customerId, UUID id) {
        return Cards.row(transaction, merchantId, id)
                .filter(row -> row.getCustomerId().equals(customerId))
                .orElseThrow(PaymentMethods::notFound);
    }

    private static UUID id(String text) {
        return Inputs.id(text, "payment method", "id");
    }

    private static ApiException notFound() {
        return ApiException.notFound("payment method", "id");
    }

    private static PaymentMethod view(Transaction transaction, UUID merchantId, UUID customerId, UUID id) {
        return view(
                owned(transaction, merchantId, customerId, id),
                Customers.find(transaction, merchantId, List.of(customerId)).get(0));
    }

    static PaymentMethod view(PaymentMethodRecord row, CustomerRecord owner) {
        var method = PaymentMethod.newBuilder()
                .setId(row.getId().toString())
                .setCustomerId(row.getCustomerId().toString())
                .setIsDefault(row.getId().equals(owner.getDefaultPaymentMethodId()))
                .setCreatedAt(Replies.time(row.getCreatedAt()));
        Replies.set(method::setCardBrand, row.getBrand());
        Replies.set(method::setCardLastFour, row.getLastFour());
        Replies.set(method::setCardExpMonth, row.getExpMonth());
        Replies.set(method::setCardExpYear, row.getExpYear());
        Replies.set(method::setGatewayCustomerId, row.getGatewayCustomerId());
        return method.build();
    }
}
