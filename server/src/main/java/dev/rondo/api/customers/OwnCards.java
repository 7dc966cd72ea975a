package dev.rondo.api.customers;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.Empty;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.subscriptions.CardChanges;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CardPageRecord;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.db.schema.tables.records.PaymentMethodRecord;
import dev.rondo.engine.CommandContext;
import dev.rondo.engine.Commands;
import dev.rondo.gateways.CardPages;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.threads.Background;
import dev.rondo.platform.threads.Chore;
import dev.rondo.store.Rows;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.subscribers.CardPageRows;
import dev.rondo.v1.PaymentMethod;
import dev.rondo.wire.ApiException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** The changes to a customer's cards that the customer makes, or that Rondo hears of. Each is safe to repeat. */
public final class OwnCards {
    private static final Duration PAGE_LIFETIME = Duration.ofHours(1);
    private static final Duration BETWEEN_LOOKS = Duration.ofMinutes(1);

    private final Database database;
    private final Merchants merchants;
    private final Gateways gateways;
    private final Commands commands;

    public OwnCards(Database database, Merchants merchants, Gateways gateways, Commands commands) {
        this.database = database;
        this.merchants = merchants;
        this.gateways = gateways;
        this.commands = commands;
    }

    /** Takes in the cards of those who closed the tab before they came back from the gateway. */
    public Background chore() {
        return new Chore(
                "card-pages",
                4,
                () -> database.autoCommit(
                        transaction -> CardPageRows.CHECKS.merchantsWithSome(transaction, merchants.realNow())),
                merchantId -> {
                    Optional<CardPageRecord> due = database.transaction(transaction ->
                            CardPageRows.CHECKS.claim(transaction, merchantId, merchants.realNow(), BETWEEN_LOOKS));
                    due.ifPresent(page -> check(merchants.get(database, merchantId), page));
                    return due.isPresent();
                });
    }

    public static List<PaymentMethod> of(Transaction transaction, CustomerRecord customer) {
        return Cards.ofCustomers(transaction, customer.getMerchantId(), List.of(customer.getId())).stream()
                .sorted(Comparator.comparing(PaymentMethodRecord::getId).reversed())
                .map(row -> PaymentMethods.view(row, customer).toBuilder()
                        .clearGatewayCustomerId()
                        .build())
                .toList();
    }

    /** The address of a page of the gateway's for a new card: the one that is open, or else a new one. */
    public String page(Merchant merchant, CustomerRecord customer, String currency, String returnUrl) {
        return refresh(merchant, customer.getId()).orElseGet(() -> {
            UUID id = NewIds.next();
            Gateway.Owner owner = database.autoCommit(transaction -> Gateway.Owner.of(transaction, customer));
            CardPages.Page page =
                    gateways.of(merchant).pages().open(new CardPages.Visit(id, owner, currency, returnUrl, null));
            return database.autoCommit(transaction -> {
                Rows.insert(
                        transaction,
                        new CardPageRecord(
                                merchant.id(),
                                id,
                                customer.getId(),
                                page.reference(),
                                merchants.realNow().plus(BETWEEN_LOOKS)));
                return page.url();
            });
        });
    }

    /** Takes in what has become of the customer's pages, and returns the address of one that is still open. */
    @CanIgnoreReturnValue
    public Optional<String> refresh(Merchant merchant, UUID customerId) {
        List<String> open = new ArrayList<>();
        database.autoCommit(transaction -> CardPageRows.of(transaction, merchant.id(), customerId))
                .forEach(page -> check(merchant, page).ifPresent(open::add));
        return open.stream().findFirst();
    }

    /** Makes it the default, and moves every subscription to it. */
    public void useForAll(UUID merchantId, UUID customerId, UUID id) {
        change(merchantId, customerId, (books, context) -> {
            if (PaymentMethods.owned(context.transaction(), merchantId, customerId, id)
                            .getRemovedAt()
                    != null) {
                throw ApiException.notFound("payment method", "id");
            }
            Card card = PaymentMethods.card(context, id);
            boolean inUse = id.equals(books.ledger().defaultCardId())
                    && books.subscriptions().values().stream()
                            .allMatch(it -> !it.mayBeCharged()
                                    || id.equals(it.subscription().details().cardId()));
            return inUse ? books : useForAll(books, context, card);
        });
    }

    /** Removes a card, unless a subscription that runs would be left without it. */
    public void removeUnused(UUID merchantId, UUID customerId, UUID id) {
        change(merchantId, customerId, (books, context) -> {
            if (books.subscriptions().values().stream()
                    .map(SubscriptionBooks::subscription)
                    .anyMatch(it -> !it.status().ended()
                            && !it.details().terms().sent()
                            && id.equals(it.details().cardId()))) {
                throw Errors.precondition(
                        "payment_method_in_use", "A subscription is charged to this card. Add another first.");
            }
            return PaymentMethods.remove(books, context, id);
        });
    }

    /** Removes a card if it is still there. The gateway lets go of it a little later. */
    public void forget(UUID merchantId, UUID customerId, UUID id) {
        change(
                merchantId,
                customerId,
                (books, context) -> PaymentMethods.owned(context.transaction(), merchantId, customerId, id)
                                        .getRemovedAt()
                                == null
                        ? PaymentMethods.remove(books, context, id)
                        : books);
    }

    @CanIgnoreReturnValue
    private Optional<String> check(Merchant merchant, CardPageRecord page) {
        boolean old = NewIds.madeAt(page.getId()).plus(PAGE_LIFETIME).isBefore(merchants.realNow());
        CardPages.Finding finding = gateways.of(merchant).pages().look(page.getId(), page.getReference(), old);
        StoredCard stored = finding.card();
        if (stored != null) {
            // Whoever deletes the page's row adds the card, so it is added once.
            change(
                    merchant.id(),
                    page.getCustomerId(),
                    (books, context) -> Rows.delete(context.transaction(), page)
                            ? useForAll(
                                    books,
                                    context,
                                    Cards.add(
                                            context.transaction(),
                                            Cards.newRow(
                                                    merchant.id(),
                                                    NewIds.next(),
                                                    page.getCustomerId(),
                                                    stored,
                                                    context.now())))
                            : books);
        } else if (finding.url() == null) {
            database.autoCommit(transaction -> Rows.delete(transaction, page));
        }
        return Optional.ofNullable(finding.url());
    }

    private static CustomerBooks useForAll(CustomerBooks books, CommandContext context, Card card) {
        PaymentMethods.storeDefault(books, context, card);
        return CardChanges.moveTo(books, card, books.subscriptions().keySet(), context.now());
    }

    private void change(UUID merchantId, UUID customerId, Commands.Command command) {
        commands.onCustomer(
                Caller.onBehalfOf(merchantId),
                customerId,
                customerId,
                command,
                (transaction, id) -> Empty.getDefaultInstance());
    }
}
