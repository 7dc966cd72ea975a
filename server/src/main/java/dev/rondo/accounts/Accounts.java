package dev.rondo.accounts;

import static dev.rondo.db.schema.Tables.SUBSCRIPTION;

import dev.rondo.billing.Card;
import dev.rondo.billing.Editing;
import dev.rondo.billing.Policy;
import dev.rondo.billing.Subscription;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.gateways.Gateways;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.events.EventLog;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.wire.ApiException;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.impl.DSL;

/** Opens batches of accounts. */
public final class Accounts {
    private final Gateways gateways;
    private final EventLog events;
    private final InstantSource realTime;

    public Accounts(Gateways gateways, EventLog events, InstantSource realTime) {
        this.gateways = gateways;
        this.events = events;
        this.realTime = realTime;
    }

    /** Loads what time and the gateway's answers need, for subscriptions whose rows the transaction has locked. */
    public AccountBatch load(Transaction transaction, Merchant merchant, List<SubscriptionRecord> locked) {
        var batch = empty(transaction, merchant);
        batch.load(locked, subscription -> Set.of());
        return batch;
    }

    /** Locks one subscription, and loads what any command needs, with {@code invoiceIds} among its invoices. */
    public AccountBatch lock(Transaction transaction, Merchant merchant, UUID subscriptionId, Set<UUID> invoiceIds) {
        List<SubscriptionRecord> locked = Subscriptions.lock(transaction, merchant.id(), List.of(subscriptionId));
        if (locked.isEmpty()) {
            throw ApiException.notFound("subscription", "id");
        }
        var batch = empty(transaction, merchant);
        batch.load(
                locked,
                subscription -> Stream.concat(subscription.invoicesInPlay().stream(), invoiceIds.stream())
                        .toList());
        return batch;
    }

    /** Opens accounts for subscriptions that are not stored yet. {@code cards} has all of theirs. */
    public AccountBatch create(
            Transaction transaction, Merchant merchant, List<Subscription> drafts, Map<UUID, Cards.OnFile> cards) {
        var batch = empty(transaction, merchant);
        batch.create(drafts, cards);
        return batch;
    }

    /** Moves a customer's subscriptions that may still be charged to {@code card}: all, or those that have none. */
    public void switchCard(Transaction transaction, Merchant merchant, UUID customerId, Card card, boolean all) {
        List<SubscriptionRecord> locked = transaction
                .sql()
                .selectFrom(SUBSCRIPTION)
                .where(SUBSCRIPTION.MERCHANT_ID.eq(merchant.id()), SUBSCRIPTION.CUSTOMER_ID.eq(customerId))
                .and(all ? DSL.noCondition() : SUBSCRIPTION.PAYMENT_METHOD_ID.isNull())
                .orderBy(SUBSCRIPTION.ID)
                .forNoKeyUpdate()
                .fetch();
        if (locked.isEmpty()) {
            return;
        }
        AccountBatch batch = load(transaction, merchant, locked);
        for (SubscriptionRecord row : locked) {
            batch.change(
                    row.getId(),
                    account -> account.mayBeCharged() ? Editing.useCard(account, card, merchant.now()) : account);
        }
        batch.save();
    }

    private AccountBatch empty(Transaction transaction, Merchant merchant) {
        var policy =
                new Policy(merchant.zone(), merchant.dunning(), merchant.fee(), gateways.of(merchant)::minimumCharge);
        return new AccountBatch(transaction, merchant, policy, events, realTime);
    }
}
