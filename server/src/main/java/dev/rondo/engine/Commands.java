package dev.rondo.engine;

import com.google.protobuf.Message;
import dev.rondo.accounts.AccountBatch;
import dev.rondo.accounts.Accounts;
import dev.rondo.accounts.Dispatch;
import dev.rondo.accounts.SubscriptionView;
import dev.rondo.accounts.Subscriptions;
import dev.rondo.billing.Account;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.Signup;
import dev.rondo.billing.Subscription;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.platform.threads.GroupCommit;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a caller's command on one subscription: lock and load, ask the rules, save with the events, and then see any
 * payment through. A command only ever meets a subscription on which all that was due has happened.
 */
public final class Commands {
    /** How long a command waits for the answer to another's payment. */
    private static final Duration WAIT_FOR_PAYMENT = Duration.ofSeconds(3);

    /** What a command can reach besides the account. */
    public record CommandContext(Transaction transaction, Merchant merchant, Instant now) {}

    /** A subscription, and any of its invoices that the command is about. */
    public record Target(UUID subscriptionId, Set<UUID> invoiceIds) {
        public static Target subscription(String id) {
            return new Target(Subscriptions.id(id), Set.of());
        }
    }

    /** A new subscription, with its card if it has one. */
    public record Draft(Subscription subscription, Cards.@Nullable OnFile card) {}

    private static final class CatchUpNeeded extends RuntimeException {
        private static final long serialVersionUID = 1;

        CatchUpNeeded() {
            super(null, null, false, false);
        }
    }

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final Accounts accounts;
    private final DueWork dueWork;
    private final Charger charger;

    public Commands(
            Database database,
            Writes writes,
            Merchants merchants,
            Accounts accounts,
            DueWork dueWork,
            Charger charger) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.accounts = accounts;
        this.dueWork = dueWork;
        this.charger = charger;
    }

    /** Returns what creates a subscription from a request. Requests that arrive together are drafted and saved together. */
    public <Q> BiFunction<Caller, Q, dev.rondo.v1.Subscription> creator(
            BiFunction<List<Q>, CommandContext, List<Draft>> drafter) {
        var groups = new GroupCommit<Writes.Call<Q>, Writes.Progress<dev.rondo.v1.Subscription>>(
                calls -> database.transaction(transaction -> beginCreates(transaction, calls, drafter)));
        return (caller, request) ->
                writes.finish(caller, groups.run(caller.merchantId(), new Writes.Call<>(caller, request)));
    }

    /** Answers with the subscription. */
    public dev.rondo.v1.Subscription change(
            Caller caller, String subscriptionId, BiFunction<Account, CommandContext, Account> command) {
        return change(caller, Target.subscription(subscriptionId), command, SubscriptionView::of);
    }

    public <R extends Message> R change(
            Caller caller,
            Target target,
            BiFunction<Account, CommandContext, Account> command,
            Function<Account, R> reply) {
        return upToDate(
                caller,
                target,
                () -> writes.commit(
                        caller,
                        transaction -> withAccount(transaction, caller, target, (batch, context) -> {
                            Account account =
                                    batch.change(target.subscriptionId(), loaded -> command.apply(loaded, context));
                            return progress(context.merchant(), account, batch.save(), reply);
                        }),
                        id -> reply.apply(awaitAnswers(caller, target))));
    }

    /** Asks a question of the account as a command would find it, and saves nothing. */
    public <R> R inspect(Caller caller, Target target, BiFunction<Account, CommandContext, R> question) {
        return upToDate(
                caller,
                target,
                () -> database.transaction(transaction -> withAccount(
                        transaction,
                        caller,
                        target,
                        (batch, context) -> question.apply(batch.get(target.subscriptionId()), context))));
    }

    private <Q> List<Writes.Progress<dev.rondo.v1.Subscription>> beginCreates(
            Transaction transaction,
            List<Writes.Call<Q>> calls,
            BiFunction<List<Q>, CommandContext, List<Draft>> drafter) {
        return writes.begin(
                transaction,
                calls,
                requests -> {
                    Merchant merchant =
                            merchants.get(transaction, calls.get(0).caller().merchantId());
                    var context = new CommandContext(transaction, merchant, merchant.now());
                    return create(drafter.apply(requests, context), context);
                },
                (caller, id) -> SubscriptionView.of(awaitAnswers(caller, new Target(id, Set.of()))));
    }

    private List<Writes.Progress<dev.rondo.v1.Subscription>> create(List<Draft> drafts, CommandContext context) {
        Map<UUID, Cards.OnFile> cards = new HashMap<>();
        drafts.stream()
                .map(Draft::card)
                .filter(Objects::nonNull)
                .forEach(file -> cards.put(file.card().id(), file));
        List<Subscription> subscriptions =
                drafts.stream().map(Draft::subscription).toList();
        AccountBatch batch = accounts.create(context.transaction(), context.merchant(), subscriptions, cards);
        List<Account> begun = subscriptions.stream()
                .map(draft -> batch.change(draft.id(), fresh -> Signup.begin(fresh, context.now())))
                .toList();
        Map<UUID, List<Dispatch>> dispatches = Dispatch.bySubscription(batch.save());
        return begun.stream()
                .map(account -> progress(
                        context.merchant(),
                        account,
                        dispatches.getOrDefault(account.subscription().id(), List.of()),
                        SubscriptionView::of))
                .toList();
    }

    private <R> R withAccount(
            Transaction transaction, Caller caller, Target target, BiFunction<AccountBatch, CommandContext, R> work) {
        Merchant merchant = merchants.get(transaction, caller.merchantId());
        AccountBatch batch = accounts.lock(transaction, merchant, target.subscriptionId(), target.invoiceIds());
        Account account = batch.get(target.subscriptionId());
        if (DueWork.isDue(account, merchant.now())) {
            throw new CatchUpNeeded();
        }
        // Time never runs backwards for a subscription, though it was read before the lock, or on a slower node.
        Instant changedAt = account.subscription().updatedAt();
        return work.apply(
                batch,
                new CommandContext(
                        transaction, merchant, changedAt.isAfter(merchant.now()) ? changedAt : merchant.now()));
    }

    private <R> R upToDate(Caller caller, Target target, Supplier<R> attempt) {
        var patience = new Backoff();
        while (true) {
            try {
                return attempt.get();
            } catch (CatchUpNeeded e) {
                if (catchUp(caller.merchantId(), target.subscriptionId())) {
                    patience = new Backoff();
                    continue;
                }
            } catch (Refusal refusal) {
                if (refusal.reason() != Refusal.Reason.PAYMENT_PENDING) {
                    throw refusal;
                }
            }
            if (patience.lasted().compareTo(WAIT_FOR_PAYMENT) > 0) {
                throw Refusal.paymentPending();
            }
            patience.pause();
        }
    }

    private boolean catchUp(UUID merchantId, UUID subscriptionId) {
        DueWork.Round round = dueWork.stepOne(dueWork.merchant(merchantId), subscriptionId);
        charger.collectUnattended(round.merchant(), round.dispatches());
        return round.steps() > 0;
    }

    private <R> Writes.Progress<R> progress(
            Merchant merchant, Account account, List<Dispatch> dispatches, Function<Account, R> reply) {
        return dispatches.isEmpty()
                ? new Writes.Done<>(reply.apply(account))
                : new Writes.Begun<>(
                        account.subscription().id(), () -> reply.apply(charger.collect(merchant, account, dispatches)));
    }

    /** For the retry of a call whose first transaction has committed. */
    private Account awaitAnswers(Caller caller, Target target) {
        for (var patience = new Backoff(); patience.lasted().compareTo(WAIT_FOR_PAYMENT) < 0; patience.pause()) {
            Account account = database.transaction(transaction -> accounts.lock(
                            transaction,
                            merchants.get(transaction, caller.merchantId()),
                            target.subscriptionId(),
                            target.invoiceIds())
                    .get(target.subscriptionId()));
            if (!account.awaitsPayment()) {
                return account;
            }
        }
        throw Writes.stillInProgress();
    }
}
