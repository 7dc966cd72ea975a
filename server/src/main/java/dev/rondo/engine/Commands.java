package dev.rondo.engine;

import com.google.protobuf.Message;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.billing.subscriptions.Signup;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.platform.threads.GroupCommit;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.wire.ApiException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a caller's command on one customer's books: lock and load, ask the rules, save with the events, and then see any
 * payment through. A command only ever meets a subject on which all that was due has happened.
 */
public final class Commands {
    private static final Logger LOG = LoggerFactory.getLogger(Commands.class);

    /** How long a command waits for the answer to another's payment. */
    private static final Duration WAIT_FOR_PAYMENT = Duration.ofSeconds(3);

    /** A change of a customer's books. It may run more than once, so it must have no effect outside the transaction. */
    @FunctionalInterface
    public interface Command {
        CustomerBooks apply(CustomerBooks books, CommandContext context);
    }

    private static final class CatchUpNeeded extends RuntimeException {
        private static final long serialVersionUID = 1;

        CatchUpNeeded() {
            super(null, null, false, false);
        }
    }

    private static final class StepFailed extends RuntimeException {
        private static final long serialVersionUID = 1;

        StepFailed(RuntimeException cause) {
            super(cause);
        }
    }

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final Bookkeeper keeper;
    private final DueWork dueWork;
    private final Charger charger;
    private final PagePayments pagePayments;

    public Commands(
            Database database,
            Writes writes,
            Merchants merchants,
            Bookkeeper keeper,
            DueWork dueWork,
            Charger charger,
            PagePayments pagePayments) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.keeper = keeper;
        this.dueWork = dueWork;
        this.charger = charger;
        this.pagePayments = pagePayments;
    }

    /** The subscription whose id is in a request's {@code field}. */
    public Target subscription(Caller caller, String id, String field) {
        UUID subscriptionId = Inputs.id(id, "subscription", field);
        return database.autoCommit(
                        transaction -> Subscriptions.customerOf(transaction, caller.merchantId(), subscriptionId))
                .map(customerId -> new Target(customerId, subscriptionId))
                .orElseThrow(() -> ApiException.notFound("subscription", field));
    }

    /** The invoice whose id is in a request's {@code field}. */
    public Invoice invoice(Caller caller, String id, String field) {
        List<UUID> ids = List.of(Inputs.id(id, "invoice", field));
        return database
                .autoCommit(transaction -> Invoices.documents(transaction, caller.merchantId(), ids))
                .values()
                .stream()
                .findFirst()
                .orElseThrow(() -> ApiException.notFound("invoice", field));
    }

    /** The id of the customer in a request's {@code field}. */
    public UUID customer(Caller caller, String id, String field) {
        return database.autoCommit(transaction -> Customers.get(transaction, caller.merchantId(), id, field))
                .getId();
    }

    /**
     * Returns what creates a subscription from a request. Requests that arrive together are drafted and saved together.
     *
     * @param drafter locks the requests' customers
     */
    public <Q, R extends Message> BiFunction<Caller, Q, R> creator(
            BiFunction<List<Q>, CommandContext, Drafts> drafter, Function<SubscriptionBooks, R> reply) {
        BiFunction<Caller, UUID, R> resume = (caller, id) -> reply.apply(
                awaitAnswers(caller, subscription(caller, id.toString(), "id")).at(id));
        var groups = new GroupCommit<Writes.Call<Q>, Writes.Progress<R>>(calls ->
                database.transaction(transaction -> writes.begin(
                        transaction,
                        calls,
                        requests -> {
                            Merchant merchant = merchants.get(
                                    transaction, calls.get(0).caller().merchantId());
                            var context = new CommandContext(transaction, merchant, merchant.now());
                            return signUp(drafter.apply(requests, context), context, reply);
                        },
                        resume)));
        return (caller, request) ->
                writes.finish(caller, groups.run(caller.merchantId(), new Writes.Call<>(caller, request)));
    }

    public <R extends Message> R change(
            Caller caller, Target target, Command command, Function<CustomerBooks, R> reply) {
        return make(caller, target.subjectId(), id -> target, command, (books, id) -> reply.apply(books));
    }

    /** Runs a command on the subscription whose id is in a request's {@code id}. */
    public <R extends Message> R onSubscription(
            Caller caller,
            String id,
            BiFunction<SubscriptionBooks, CommandContext, SubscriptionBooks> command,
            Function<SubscriptionBooks, R> reply) {
        Target target = subscription(caller, id, "id");
        return change(
                caller,
                target,
                (books, context) -> books.change(target.subjectId(), it -> command.apply(it, context)),
                books -> reply.apply(books.at(target.subjectId())));
    }

    /**
     * As {@link #onSubscription}, for a command that stops the billing. If a step that is due can't be taken, it runs
     * without that step, since it is the merchant's way out.
     */
    public <R extends Message> R endSubscription(
            Caller caller,
            String id,
            BiFunction<SubscriptionBooks, CommandContext, SubscriptionBooks> command,
            Function<SubscriptionBooks, R> reply) {
        try {
            return onSubscription(caller, id, command, reply);
        } catch (StepFailed e) {
            Target target = subscription(caller, id, "id");
            LOG.warn(
                    "The step that is due on {} failed, and it is ended without: {}",
                    target.subjectId(),
                    e.getMessage());
            return make(
                    caller,
                    target.subjectId(),
                    first -> target,
                    false,
                    (books, context) -> books.change(target.subjectId(), it -> command.apply(it, context)),
                    (books, first) -> reply.apply(books.at(target.subjectId())));
        }
    }

    /**
     * Runs a command that makes something under a new id. A retry with the same idempotency key makes nothing, and its
     * target and reply are given the id of the first call instead.
     */
    public <R extends Message> R make(
            Caller caller,
            UUID newId,
            Function<UUID, Target> targetOf,
            Command command,
            BiFunction<CustomerBooks, UUID, R> reply) {
        return make(caller, newId, targetOf, true, command, reply);
    }

    private <R extends Message> R make(
            Caller caller,
            UUID newId,
            Function<UUID, Target> targetOf,
            boolean caughtUp,
            Command command,
            BiFunction<CustomerBooks, UUID, R> reply) {
        Target target = targetOf.apply(newId);
        return upToDate(
                () -> catchUp(caller.merchantId(), target),
                () -> pagePayments.interrupt(caller.merchantId(), target),
                () -> writes.commit(
                        caller,
                        transaction -> withBooks(transaction, caller, target, caughtUp, (batch, context) -> {
                            batch.change(target.customerId(), context.now(), books -> command.apply(books, context));
                            List<Dispatch> dispatches = batch.save();
                            return progress(
                                    context.merchant(),
                                    newId,
                                    target,
                                    batch.get(target.customerId()),
                                    dispatches,
                                    books -> reply.apply(books, newId));
                        }),
                        firstId -> reply.apply(awaitAnswers(caller, targetOf.apply(firstId)), firstId)));
    }

    /**
     * Runs a command on all of a customer's subjects, as a change of card is, and before it replies takes the steps that
     * this made due. A payment that is under way delays the reply a little, and never the command.
     *
     * @param id what the reply is about. A retry with the same idempotency key is given that of the first call.
     */
    public <R extends Message> R onCustomer(
            Caller caller, UUID customerId, UUID id, Command command, BiFunction<Transaction, UUID, R> reply) {
        Function<UUID, R> finish = about -> {
            seeThrough(caller.merchantId(), customerId);
            return database.autoCommit(transaction -> reply.apply(transaction, about));
        };
        Function<Transaction, Writes.Progress<R>> begin = transaction -> {
            Merchant merchant = merchants.get(transaction, caller.merchantId());
            BooksBatch batch = keeper.lockAll(transaction, merchant, customerId);
            if (!ready(batch.get(customerId), merchant.now()).isEmpty()) {
                throw new CatchUpNeeded();
            }
            if (batch.get(customerId).ledger().receivables().stream()
                    .flatMap(it -> it.underWay().stream())
                    .anyMatch(Payment::attended)) {
                // A new card could not be tried while that page is open.
                throw Refusal.paymentPending();
            }
            var context = new CommandContext(transaction, merchant, now(merchant, batch.get(customerId)));
            CustomerBooks books = batch.change(customerId, context.now(), it -> command.apply(it, context));
            List<Dispatch> dispatches = batch.save();
            if (dispatches.isEmpty() && atRest(books, context.now())) {
                return new Writes.Done<>(reply.apply(transaction, id));
            }
            return new Writes.Begun<>(id, () -> {
                collect(merchant, books, dispatches);
                return finish.apply(id);
            });
        };
        return upToDate(
                () -> catchUp(caller.merchantId(), allBooks(caller.merchantId(), customerId)),
                () -> pagePayments.interrupt(caller.merchantId(), new Target(customerId, customerId)),
                () -> writes.commit(caller, begin, finish));
    }

    /** Asks a question of the books as a command would find them, and saves nothing. */
    public <R> R inspect(Caller caller, Target target, BiFunction<CustomerBooks, CommandContext, R> question) {
        return upToDate(
                () -> catchUp(caller.merchantId(), target),
                () -> {},
                () -> database.transaction(transaction -> withBooks(
                        transaction,
                        caller,
                        target,
                        true,
                        (batch, context) -> question.apply(batch.get(target.customerId()), context))));
    }

    private <R> List<Writes.Progress<R>> signUp(
            Drafts drafts, CommandContext context, Function<SubscriptionBooks, R> reply) {
        BooksBatch batch = keeper.create(context.transaction(), context.merchant(), drafts);
        for (Subscription draft : drafts.subscriptions()) {
            batch.change(
                    draft.customerId(),
                    context.now(),
                    books -> books.change(draft.id(), it -> Signup.begin(it, context.now())));
        }
        Map<UUID, List<Dispatch>> dispatches = Dispatch.bySubject(batch.save());
        return drafts.subscriptions().stream()
                .map(draft -> progress(
                        context.merchant(),
                        draft.id(),
                        new Target(draft.customerId(), draft.id()),
                        batch.get(draft.customerId()),
                        dispatches.getOrDefault(draft.id(), List.of()),
                        books -> reply.apply(books.at(draft.id()))))
                .toList();
    }

    private <R> R withBooks(
            Transaction transaction,
            Caller caller,
            Target target,
            boolean caughtUp,
            BiFunction<BooksBatch, CommandContext, R> work) {
        Merchant merchant = merchants.get(transaction, caller.merchantId());
        BooksBatch batch = keeper.lock(transaction, merchant, target);
        CustomerBooks books = batch.get(target.customerId());
        Instant dueAt = books.dueAt(target.subjectId());
        if (caughtUp && dueAt != null && !dueAt.isAfter(merchant.now())) {
            throw new CatchUpNeeded();
        }
        return work.apply(batch, new CommandContext(transaction, merchant, now(merchant, books)));
    }

    /** Time never runs backwards for the books, though it was read before the lock, or on a slower node. */
    private static Instant now(Merchant merchant, CustomerBooks books) {
        return Stream.of(
                        Stream.of(merchant.now()),
                        books.subscriptions().values().stream()
                                .map(it -> it.subscription().updatedAt()),
                        books.ledger().receivables().stream()
                                .map(it -> it.invoice().issuedAt()))
                .flatMap(times -> times)
                .max(Comparator.naturalOrder())
                .orElseThrow();
    }

    /** The subjects that have a step due, and no payment to wait for. The one that is due first comes first. */
    private static List<UUID> ready(CustomerBooks books, Instant now) {
        return books.subjects().stream()
                .flatMap(id -> Stream.ofNullable(books.dueAt(id)).map(dueAt -> Map.entry(id, dueAt)))
                .filter(step -> !step.getValue().isAfter(now) && !books.awaitsPayment(step.getKey()))
                .sorted(Map.Entry.<UUID, Instant>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .map(Map.Entry::getKey)
                .toList();
    }

    private static boolean atRest(CustomerBooks books, Instant now) {
        return ready(books, now).isEmpty() && books.subjects().stream().noneMatch(books::awaitsPayment);
    }

    /** @param makeWay runs once if a payment is in the way, since one on the gateway's page would be for half an hour */
    private <R> R upToDate(BooleanSupplier catchUp, Runnable makeWay, Supplier<R> attempt) {
        var backoff = new Backoff();
        boolean madeWay = false;
        while (true) {
            try {
                return attempt.get();
            } catch (CatchUpNeeded e) {
                if (catchUp.getAsBoolean()) {
                    backoff = new Backoff();
                    continue;
                }
            } catch (Refusal refusal) {
                if (refusal.reason() != Refusal.Reason.PAYMENT_PENDING) {
                    throw refusal;
                }
                if (!madeWay) {
                    makeWay.run();
                    madeWay = true;
                }
            }
            if (backoff.lasted().compareTo(WAIT_FOR_PAYMENT) > 0) {
                throw Refusal.paymentPending();
            }
            backoff.pause();
        }
    }

    private boolean catchUp(UUID merchantId, Target target) {
        DueWork.Round round;
        try {
            round = dueWork.stepOne(dueWork.merchant(merchantId), target);
        } catch (RuntimeException e) {
            throw Database.unavailable(e) ? e : new StepFailed(e);
        }
        charger.collectUnattended(round.merchant(), round.dispatches());
        return round.steps() > 0;
    }

    /** Takes the due steps of all the subjects in the books, and waits for their payments. Returns whether it took any. */
    private boolean catchUp(UUID merchantId, CustomerBooks books) {
        Merchant merchant = dueWork.merchant(merchantId);
        int steps = 0;
        for (UUID subjectId : ready(books, merchant.now())) {
            DueWork.Round round =
                    dueWork.stepOne(merchant, new Target(books.ledger().customerId(), subjectId));
            collect(merchant, books, round.dispatches());
            steps += round.steps();
        }
        return steps > 0;
    }

    /** Catches a customer up. A worker may get to a step first, and then this waits a while for that one's payment. */
    private void seeThrough(UUID merchantId, UUID customerId) {
        var backoff = new Backoff();
        while (backoff.lasted().compareTo(WAIT_FOR_PAYMENT) < 0) {
            CustomerBooks books = allBooks(merchantId, customerId);
            if (atRest(books, dueWork.merchant(merchantId).now())) {
                return;
            }
            if (catchUp(merchantId, books)) {
                backoff = new Backoff();
            } else {
                backoff.pause();
            }
        }
    }

    private CustomerBooks allBooks(UUID merchantId, UUID customerId) {
        return database.transaction(
                transaction -> keeper.lockAll(transaction, merchants.get(transaction, merchantId), customerId)
                        .get(customerId));
    }

    private void collect(Merchant merchant, CustomerBooks books, List<Dispatch> dispatches) {
        Dispatch.bySubject(dispatches)
                .values()
                .forEach(its -> charger.collect(merchant, its.get(0).target(), books, its));
    }

    private <R> Writes.Progress<R> progress(
            Merchant merchant,
            UUID id,
            Target target,
            CustomerBooks books,
            List<Dispatch> dispatches,
            Function<CustomerBooks, R> reply) {
        return dispatches.isEmpty()
                ? new Writes.Done<>(reply.apply(books))
                : new Writes.Begun<>(id, () -> reply.apply(charger.collect(merchant, target, books, dispatches)));
    }

    /** For the retry of a call whose first transaction has committed. */
    private CustomerBooks awaitAnswers(Caller caller, Target target) {
        for (var backoff = new Backoff(); backoff.lasted().compareTo(WAIT_FOR_PAYMENT) < 0; backoff.pause()) {
            CustomerBooks books = database.transaction(
                    transaction -> keeper.lock(transaction, merchants.get(transaction, caller.merchantId()), target)
                            .get(target.customerId()));
            if (!books.awaitsPayment(target.subjectId())) {
                return books;
            }
        }
        throw Writes.stillInProgress();
    }
}
