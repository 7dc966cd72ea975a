package dev.rondo.engine;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.billing.Lists;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.AttemptRecord;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.threads.GroupCommit;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.receivables.Attempts;
import dev.rondo.store.receivables.Invoices;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes committed attempts to the gateway, outside any transaction, and commits the answers. If this node stops in
 * between, the attempts' leases run out, and whichever node notices asks the gateway what became of them.
 */
public final class Charger {
    private static final Logger LOG = LoggerFactory.getLogger(Charger.class);
    private static final Duration ANSWER_WITHIN = Attempts.LEASE.minusSeconds(5);

    /** @param at the merchant's time of it */
    private record Answer(Dispatch dispatch, Outcome outcome, Instant at) {}

    /** What the gateway told one caller, whose reply will show the target. */
    private record Report(Merchant merchant, Target target, List<Answer> answers) {}

    /** The books after some answers, and the attempts that those led to. */
    private record Settled(CustomerBooks books, List<Dispatch> next) {}

    private final Database database;
    private final Bookkeeper keeper;
    private final Gateways gateways;
    private final InstantSource realTime;
    private final GroupCommit<Report, Settled> reports = new GroupCommit<>(this::settleReports);
    private final GatewayWaits waits = new GatewayWaits();
    private final Executor unattended = new ThreadPoolExecutor(
            0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> new Thread(task, "billing-unattended"));

    public Charger(Database database, Bookkeeper keeper, Gateways gateways, InstantSource realTime) {
        this.database = database;
        this.keeper = keeper;
        this.gateways = gateways;
        this.realTime = realTime;
    }

    /**
     * Sees one target's attempts through on the calling thread, and returns the books after them. If too many calls are
     * waiting for a slow gateway already, it returns the books as they are, and the attempts go on without it.
     */
    @CanIgnoreReturnValue
    public CustomerBooks collect(Merchant merchant, Target target, CustomerBooks books, List<Dispatch> dispatches) {
        var settled = new Settled(books, dispatches);
        while (!settled.next().isEmpty()) {
            CompletableFuture<List<Answer>> answers = ask(merchant, gateways.urgent(merchant), settled.next());
            if (!waits.await(merchant.id(), answers)) {
                leaveBehind(settleAsync(merchant, answers, unattended));
                break;
            }
            settled = reports.run(merchant.id(), new Report(merchant, target, answers.join()));
        }
        return settled.books();
    }

    /** Sees attempts through for a caller that does not wait for them. */
    void collectUnattended(Merchant merchant, List<Dispatch> dispatches) {
        leaveBehind(collectAsync(merchant, dispatches, unattended));
    }

    /** Sees attempts through without holding a thread while the gateway thinks. */
    CompletableFuture<Void> collectAsync(Merchant merchant, List<Dispatch> dispatches, Executor executor) {
        return dispatches.isEmpty()
                ? CompletableFuture.allOf()
                : settleAsync(merchant, ask(merchant, gateways.of(merchant), dispatches), executor);
    }

    /** Leases attempts whose lease has run out. While their rows are locked, nothing can change their invoices' amounts. */
    List<Dispatch> takeOver(Merchant merchant) {
        int limit = gateways.of(merchant).batchSize();
        return database.transaction(transaction ->
                again(transaction, merchant, Attempts.takeOver(transaction, merchant.id(), realTime.instant(), limit)));
    }

    /** Asks now after the money that is between banks, as when a test clock has moved. Asking moves none, so it needs no lease. */
    public void askAfterTransfers(Merchant merchant) {
        collectAsync(
                        merchant,
                        database.snapshot(transaction ->
                                again(transaction, merchant, Attempts.inTransit(transaction, merchant.id()))),
                        unattended)
                .join();
    }

    private static List<Dispatch> again(Transaction transaction, Merchant merchant, List<AttemptRecord> rows) {
        Map<UUID, Cards.OnFile> cards = Cards.find(
                transaction,
                merchant.id(),
                rows.stream().map(AttemptRecord::getPaymentMethodId).toList());
        return Invoices.find(
                        transaction,
                        merchant.id(),
                        rows.stream().map(AttemptRecord::getInvoiceId).toList())
                .stream()
                .map(receivable -> Dispatch.of(receivable, cards, false))
                .toList();
    }

    private CompletableFuture<List<Answer>> ask(Merchant merchant, Gateway gateway, List<Dispatch> dispatches) {
        List<CompletableFuture<Answer>> answers = dispatches.stream()
                .map(dispatch -> (dispatch.first()
                                ? gateway.send(dispatch.attempt())
                                : gateway.resolve(dispatch.attempt()))
                        .completeOnTimeout(
                                Outcome.unknown(null, "timeout"), ANSWER_WITHIN.toMillis(), TimeUnit.MILLISECONDS)
                        .thenApply(outcome -> answered(merchant, dispatch, outcome)))
                .toList();
        return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
                .thenApply(all -> answers.stream().map(CompletableFuture::join).toList());
    }

    private static Answer answered(Merchant merchant, Dispatch dispatch, Outcome outcome) {
        if (outcome.state() == Payment.State.FAILED) {
            LOG.warn("Payment {} of merchant {} failed: {}", dispatch.attempt().id(), merchant.id(), outcome.code());
        }
        return new Answer(dispatch, outcome, dispatch.answeredAt(merchant));
    }

    private CompletableFuture<Void> settleAsync(
            Merchant merchant, CompletableFuture<List<Answer>> answers, Executor executor) {
        return answers.thenApplyAsync(all -> settleEach(merchant, all), executor)
                .thenCompose(next -> collectAsync(merchant, next, executor));
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private static void leaveBehind(CompletableFuture<Void> work) {
        work.whenComplete((done, failure) -> {
            if (failure != null) {
                LOG.warn("A payment's outcome was not recorded, and will be asked for again: {}", failure.getMessage());
            }
        });
    }

    /** An answer that can't be recorded must not keep the others from it. Its lease brings it back. */
    private List<Dispatch> settleEach(Merchant merchant, List<Answer> answers) {
        try {
            return settle(merchant, answers, List.of(), BooksBatch::save);
        } catch (RuntimeException e) {
            if (OneByOne.isOutage(e)) {
                throw e;
            }
            if (answers.size() == 1) {
                unrecorded(answers.get(0), e);
                return List.of();
            }
            return OneByOne.run(
                    answers,
                    answer -> settle(merchant, List.of(answer), List.of(), BooksBatch::save),
                    Charger::unrecorded);
        }
    }

    private static void unrecorded(Answer answer, RuntimeException failure) {
        LOG.error(
                "The outcome of payment {} could not be recorded",
                answer.dispatch().attempt().id(),
                failure);
    }

    private List<Settled> settleReports(List<Report> group) {
        List<Answer> answers =
                group.stream().flatMap(report -> report.answers().stream()).toList();
        return settle(
                group.get(0).merchant(),
                answers,
                group.stream().map(Report::target).toList(),
                batch -> {
                    Map<UUID, List<Dispatch>> next = Dispatch.bySubject(batch.save());
                    // Of two callers on one subject, only the first goes on with its attempts.
                    return group.stream()
                            .map(Report::target)
                            .map(target -> new Settled(
                                    batch.get(target.customerId()),
                                    requireNonNullElse(next.remove(target.subjectId()), List.of())))
                            .toList();
                });
    }

    private <R> R settle(Merchant merchant, List<Answer> answers, List<Target> shown, Function<BooksBatch, R> save) {
        List<Target> targets = Lists.join(
                answers.stream().map(answer -> answer.dispatch().target()).toList(), shown);
        return database.transaction(transaction -> {
            if (answers.stream().anyMatch(answer -> answer.outcome().state() == Payment.State.FAILED)) {
                // No other node may take over, and send, an attempt that is about to be recorded as failed.
                Customers.lock(
                                transaction,
                                merchant.id(),
                                targets.stream().map(Target::customerId).toList())
                        .get();
                Attempts.hold(
                        transaction,
                        merchant.id(),
                        targets.stream().map(Target::subjectId).toList());
            }
            BooksBatch batch = keeper.lock(
                    transaction,
                    merchant,
                    targets,
                    false,
                    answers.stream().map(answer -> answer.dispatch().invoice()).toList());
            answers.forEach(answer ->
                    batch.change(answer.dispatch().target().customerId(), answer.at(), books -> record(books, answer)));
            return save.apply(batch);
        });
    }

    private static CustomerBooks record(CustomerBooks books, Answer answer) {
        Gateway.Attempt attempt = answer.dispatch().attempt();
        // "Nothing was sent" is stale news if another node has taken the attempt over, and may have sent it.
        boolean stale = answer.dispatch().first()
                && answer.outcome().state() == Payment.State.FAILED
                && books.underWay(attempt.invoiceId(), attempt.id())
                        .filter(it -> it.state() == Payment.State.UNKNOWN)
                        .isPresent();
        return stale ? books : books.answer(attempt.invoiceId(), attempt.id(), answer.outcome(), answer.at());
    }
}
