package dev.rondo.api.checkout;

import dev.rondo.api.subscriptions.Signups;
import dev.rondo.billing.subscriptions.Signup;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CheckoutSessionRecord;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.engine.Bookkeeper;
import dev.rondo.engine.BooksBatch;
import dev.rondo.engine.Charger;
import dev.rondo.engine.CommandContext;
import dev.rondo.engine.Dispatch;
import dev.rondo.engine.Drafts;
import dev.rondo.engine.Target;
import dev.rondo.platform.NewIds;
import dev.rondo.store.Rows;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.subscribers.CheckoutRows;
import dev.rondo.v1.CreateSubscriptionRequest;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Makes a checkout's customer, card and subscription, in one transaction, and sends the first charge. */
final class Enrolment {
    private final Database database;
    private final Bookkeeper keeper;
    private final Charger charger;

    Enrolment(Database database, Bookkeeper keeper, Charger charger) {
        this.database = database;
        this.keeper = keeper;
        this.charger = charger;
    }

    /**
     * Does nothing unless the checkout still waits for the page that it had when it was read.
     *
     * @param card null if the first payment, if there is any, is to be made on the gateway's page
     */
    void enrol(Merchant merchant, CheckoutSessionRecord asRead, @Nullable StoredCard card) {
        Runnable collect = database.transaction(transaction -> {
            CheckoutSessionRecord row = CheckoutRows.lock(transaction, merchant.id(), asRead.getId());
            return row.getPageId() != null && row.getPageId().equals(asRead.getPageId())
                    ? subscribe(new CommandContext(transaction, merchant, merchant.now()), row, card)
                    : () -> {};
        });
        collect.run();
    }

    private Runnable subscribe(CommandContext context, CheckoutSessionRecord row, @Nullable StoredCard card) {
        Transaction transaction = context.transaction();
        Merchant merchant = context.merchant();
        CustomerRecord customer = saveCustomer(context, row);
        CreateSubscriptionRequest.Builder request = Quotes.request(row);
        UUID cardId = card == null
                ? null
                : Cards.add(
                                transaction,
                                Cards.newRow(merchant.id(), NewIds.next(), customer.getId(), card, context.now()))
                        .id();
        if (cardId != null && customer.getDefaultPaymentMethodId() == null) {
            customer.setDefaultPaymentMethodId(cardId);
            Customers.setDefaultCard(transaction, merchant.id(), customer.getId(), cardId, context.now());
            keeper.followFirstCards(transaction, merchant, List.of(customer.getId()));
        } else if (cardId != null) {
            request.setPaymentMethodId(cardId.toString());
        }
        Subscription draft = Signups.draft(request.build(), customer, context);
        BooksBatch batch =
                keeper.create(transaction, merchant, new Drafts(List.of(draft), List.of(customer), Map.of()));
        batch.change(
                customer.getId(),
                context.now(),
                books -> books.change(
                        draft.id(),
                        it -> card == null
                                ? Signup.beginAttended(it, context.now())
                                : Signup.begin(it, context.now())));

        Instant checkAt = row.getCheckAt();
        Checkouts.dropPage(row);
        row.setCheckAt(checkAt);
        row.setCustomerExists(true);
        row.setPaymentMethodId(cardId);
        row.setSubscriptionId(draft.id());
        row.setTries(row.getTries() + 1);
        Rows.update(transaction, row);
        List<Dispatch> dispatches = batch.save();
        return () -> charger.collect(
                merchant, new Target(customer.getId(), draft.id()), batch.get(customer.getId()), dispatches);
    }

    private static CustomerRecord saveCustomer(CommandContext context, CheckoutSessionRecord row) {
        Transaction transaction = context.transaction();
        boolean exists = !Customers.lock(transaction, row.getMerchantId(), List.of(row.getCustomerId()))
                .get()
                .isEmpty();
        CustomerRecord customer = Quotes.customer(transaction, row, context.now());
        if (exists) {
            Rows.update(transaction, customer);
        } else {
            Customers.insert(transaction, List.of(customer));
        }
        return customer;
    }
}
