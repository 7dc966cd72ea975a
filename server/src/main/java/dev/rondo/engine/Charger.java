package dev.rondo.engine;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.PAYMENT;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.accounts.AccountBatch;
import dev.rondo.accounts.Accounts;
import dev.rondo.accounts.Dispatch;
import dev.rondo.accounts.Invoices;
import dev.rondo.accounts.Subscriptions;
import dev.rondo.billing.Account;
import dev.rondo.billing.Collecting;
import dev.rondo.billing.Invoice;
import dev.rondo.billing.Outcome;
import dev.rondo.billing.Payment;
import dev.rondo.db.Database;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.threads.GroupCommit;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.merchants.Merchant;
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
import org.jooq.impl.DSL;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes committed attempts to the gateway, outside any transaction, and commits the answers. If this node stops in
 * between, the attempts' leases run out, and whichever node notices asks the gateway what became of them.
 */
public final class Charger {
    private static final Logger LOG = LoggerFactory.getLogger(Charger.class);
    private static final Duration ANSWER_WITHIN = Dispatch.LEASE.minusSeconds(5);

    /** Once it is taken over, nobody can know that it was never sent. */
    private static final Prepared TAKE_OVER = Prepared.of(SQL.update(PAYMENT)
            .set(PAYMENT.STATUS, DSL.inline("unknown"))
            .set(PAYMENT.LEASE_UNTIL, value(PAYMENT.LEASE_UNTIL))
            .where(is(PAYMENT.MERCHANT_ID))
            .and(
                    "{0} = any({1})",
                    PAYMENT.ID,
                    DSL.array(SQL.select(PAYMENT.ID)
                            .from(PAYMENT)
                            .where(is(PAYMENT.MERCHANT_ID), PAYMENT.LEASE_UNTIL.le(value(PAYMENT.LEASE_UNTIL)))
                            .limit(DSL.param(Integer.class))
                            .forNoKeyUpdate()
                            .skipLocked()))
            .returning(PAYMENT.INVOICE_ID));

    /** @param at the merchant's time of it */
    private record Answer(Dispatch dispatch, Outcome outcome, Instant at) {}

    /** What the gateway told one caller about one account. */
    private record Report(Merchant merchant, UUID subscriptionId, List<Answer> answers) {}

    /** An account after some answers, and the attempts that those led to. */
    private record Settled(Account account, List<Dispatch> next) {}

    private final Database database;

    private final Accounts accounts;
    private final Gateways gateways;
    private final InstantSource realTime;
    private final GroupCommit<Report, Settled> reports = new GroupCommit<>(this::settleReports);
    private final GatewayWaits waits = new GatewayWaits();
    private final Executor unattended = new ThreadPoolExecutor(
            0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> new Thread(task, "billing-unattended"));

    public Charger(Database database, Accounts accounts, Gateways gateways, InstantSource realTime) {
        this.database = database;

        this.accounts = accounts;
        this.gateways = gateways;
        this.realTime = realTime;
    }

    /**
     * Sees one account's attempts through on the calling thread, and returns the account after them. If too many calls
     * are waiting for a slow gateway already, it returns the account as it is, and the attempts go on without it.
     */
    public Account collect(Merchant merchant, Account account, List<Dispatch> dispatches) {
        var settled = new Settled(account, dispatches);
        while (!settled.next().isEmpty()) {
            CompletableFuture<List<Answer>> answers = ask(merchant, gateways.urgent(merchant), settled.next());
            if (!waits.await(merchant.id(), answers)) {
                leaveBehind(settleAsync(merchant, answers, unattended));
                break;
            }
            settled = reports.run(
                    merchant.id(), new Report(merchant, account.subscription().id(), answers.join()));
        }
        return settled.account();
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

    /** Leases attempts whose lease has run out. */
    List<Dispatch> takeOver(Merchant merchant) {
        Instant now = realTime.instant();
        int limit = gateways.of(merchant).batchSize();
        return database.transaction(transaction -> {
            List<UUID> invoiceIds = transaction.fetch(
                    TAKE_OVER,
                    row -> row.getObject(1, UUID.class),
                    now.plus(Dispatch.LEASE),
                    merchant.id(),
                    merchant.id(),
                    now,
                    limit);
            List<Invoice> invoices = Invoices.find(transaction, merchant.id(), invoiceIds);
            List<UUID> cardIds = invoices.stream()
                    .map(invoice ->
                            requireNonNull(invoice.underWay().orElseThrow().cardId()))
                    .toList();
            Map<UUID, Cards.OnFile> cards = Cards.find(transaction, merchant.id(), cardIds);
            return invoices.stream()
                    .map(invoice -> Dispatch.of(invoice, cards, false))
                    .toList();
        });
    }

    private CompletableFuture<List<Answer>> ask(Merchant merchant, Gateway gateway, List<Dispatch> dispatches) {
        List<CompletableFuture<Answer>> answers = dispatches.stream()
                .map(dispatch -> (dispatch.first()
                                ? gateway.send(dispatch.attempt())
                                : gateway.resolve(dispatch.attempt()))
                        .completeOnTimeout(
                                Outcome.unknown(null, "timeout"), ANSWER_WITHIN.toMillis(), TimeUnit.MILLISECONDS)
                        .thenApply(outcome -> new Answer(dispatch, outcome, merchant.timeOf(dispatch.attemptedAt()))))
                .toList();
        return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
                .thenApply(all -> answers.stream().map(CompletableFuture::join).toList());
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
            return settle(merchant, answers, AccountBatch::save);
        } catch (RuntimeException e) {
            if (Database.unavailable(e)) {
                throw e;
            }
            if (answers.size() == 1) {
                LOG.error(
                        "The outcome of payment {} could not be recorded",
                        answers.get(0).dispatch().attempt().id(),
                        e);
                return List.of();
            }
            return answers.stream()
                    .flatMap(answer -> settleEach(merchant, List.of(answer)).stream())
                    .toList();
        }
    }

    private List<Settled> settleReports(List<Report> group) {
        List<Answer> answers =
                group.stream().flatMap(report -> report.answers().stream()).toList();
        return settle(group.get(0).merchant(), answers, batch -> {
            Map<UUID, List<Dispatch>> next = Dispatch.bySubscription(batch.save());
            // Of two callers on one account, only the first goes on with its attempts.
            return group.stream()
                    .map(report -> new Settled(
                            batch.get(report.subscriptionId()),
                            requireNonNullElse(next.remove(report.subscriptionId()), List.of())))
                    .toList();
        });
    }

    private <R> R settle(Merchant merchant, List<Answer> answers, Function<AccountBatch, R> save) {
        UUID merchantId = merchant.id();
        List<UUID> ids = answers.stream()
                .map(answer -> answer.dispatch().subscriptionId())
                .distinct()
                .toList();
        return database.transaction(transaction -> {
            List<SubscriptionRecord> locked = Subscriptions.lock(transaction, merchantId, ids);
            holdFailures(transaction, merchantId, answers);
            AccountBatch batch = accounts.load(transaction, merchant, locked);
            for (Answer answer : answers) {
                batch.change(answer.dispatch().subscriptionId(), account -> record(account, answer));
            }
            return save.apply(batch);
        });
    }

    /** Keeps other nodes from taking over, and sending, an attempt that is about to be recorded as failed. */
    private static void holdFailures(Transaction transaction, UUID merchantId, List<Answer> answers) {
        List<UUID> failed = answers.stream()
                .filter(answer -> answer.outcome().state() == Payment.State.FAILED)
                .map(answer -> answer.dispatch().attempt().id())
                .toList();
        if (!failed.isEmpty()) {
            transaction
                    .sql()
                    .selectOne()
                    .from(PAYMENT)
                    .where(PAYMENT.MERCHANT_ID.eq(merchantId), PAYMENT.ID.in(failed))
                    .forNoKeyUpdate()
                    .execute();
        }
    }

    private static Account record(Account account, Answer answer) {
        Dispatch dispatch = answer.dispatch();
        UUID paymentId = dispatch.attempt().id();
        // "Nothing was sent" is stale news if another node has taken the attempt over, and may have sent it.
        boolean stale = dispatch.first()
                && answer.outcome().state() == Payment.State.FAILED
                && account.invoices().stream()
                        .flatMap(invoice -> invoice.payments().stream())
                        .anyMatch(
                                payment -> payment.id().equals(paymentId) && payment.state() == Payment.State.UNKNOWN);
        return stale ? account : Collecting.settle(account, paymentId, answer.outcome(), answer.at());
    }
}
