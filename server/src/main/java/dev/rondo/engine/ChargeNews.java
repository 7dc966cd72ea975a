package dev.rondo.engine;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Dispute;
import dev.rondo.billing.receivables.Disputes;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.receivables.Refunds;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.db.Database;
import dev.rondo.gateways.GatewayNews;
import dev.rondo.platform.NewIds;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.receivables.DisputeRows;
import dev.rondo.store.receivables.Invoices;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Brings the books in line with what the gateway shows of a charge. Doing so again changes nothing. */
public final class ChargeNews {
    private static final Logger LOG = LoggerFactory.getLogger(ChargeNews.class);

    private static final Duration AFTER_A_QUICK_ATTEMPT = Duration.ofSeconds(1);
    private static final Duration AFTER_A_SLOW_ATTEMPT = Duration.ofMinutes(20);

    /** What is undecided is fetched again in any case, so that a missed event only delays its outcome. */
    private static final Duration WHILE_UNDECIDED = Duration.ofHours(12);

    private final Database database;
    private final Bookkeeper keeper;

    public ChargeNews(Database database, Bookkeeper keeper) {
        this.database = database;
        this.keeper = keeper;
    }

    /** Returns how soon the charge should be fetched again, if it should. */
    public Optional<Duration> takeIn(Merchant merchant, GatewayNews.Charge charge) {
        return database.transaction(transaction -> {
            Invoice invoice = Invoices.documents(transaction, merchant.id(), List.of(charge.invoiceId()))
                    .get(charge.invoiceId());
            if (invoice == null) {
                return Optional.empty();
            }
            BooksBatch batch = keeper.lock(transaction, merchant, Target.of(invoice));
            Receivable receivable = batch.get(invoice.customerId()).ledger().get(invoice.id());
            if (receivable.underWay().isPresent()) {
                return receivable
                        .underWay()
                        .map(it -> it.awaited() || it.id().equals(charge.attemptId())
                                ? AFTER_A_QUICK_ATTEMPT.multipliedBy(1L << Math.min(it.statusChecks(), 10))
                                : AFTER_A_SLOW_ATTEMPT);
            }
            if (receivable
                    .cardPayment()
                    .filter(it -> it.id().equals(charge.attemptId()))
                    .isEmpty()) {
                return Optional.empty();
            }
            var context = new CommandContext(transaction, merchant, merchant.now());
            charge.refunds()
                    .forEach(refund -> batch.change(
                            invoice.customerId(),
                            context.now(),
                            books -> refund(books, invoice.id(), refund, context.now())));
            charge.disputes()
                    .forEach(claim -> batch.change(
                            invoice.customerId(), context.now(), books -> dispute(books, context, charge, claim)));
            batch.save();
            boolean undecided =
                    charge.refunds().stream().anyMatch(it -> it.outcome().state() == Payment.State.UNKNOWN)
                            || charge.disputes().stream().anyMatch(it -> it.state() == Dispute.State.OPEN);
            return undecided ? Optional.of(WHILE_UNDECIDED) : Optional.empty();
        });
    }

    private static CustomerBooks refund(CustomerBooks books, UUID invoiceId, GatewayNews.Refund refund, Instant now) {
        Receivable before = books.ledger().get(invoiceId);
        List<Payment> known = before.payments().stream()
                .filter(it -> it.cardId() != null && refund.reference().equals(it.reference()))
                .toList();
        Outcome outcome = refund.outcome();
        if (outcome.state() == Payment.State.FAILED
                && known.size() == 1
                && known.get(0).paid(Payment.Kind.REFUND)) {
            return books.post(it -> Refunds.returned(it, invoiceId, known.get(0), requireNonNull(outcome.code()), now));
        }
        if (outcome.state() != Payment.State.PAID || refund.ours() || !known.isEmpty()) {
            return books;
        }
        CustomerBooks after = books.refundedAtGateway(invoiceId, refund.amount(), refund.reference(), now);
        if (after.ledger().get(invoiceId).amountRefunded() - before.amountRefunded() < refund.amount()) {
            LOG.warn(
                    "Refund {} is more than invoice {} has left to give back. The audit lists it",
                    refund.reference(),
                    invoiceId);
        }
        return after;
    }

    private static CustomerBooks dispute(
            CustomerBooks books, CommandContext context, GatewayNews.Charge charge, GatewayNews.Claim claim) {
        UUID merchantId = context.merchant().id();
        Instant now = context.now();
        Dispute known = DisputeRows.byReference(context.transaction(), merchantId, claim.reference())
                .orElse(null);
        Instant closedAt = claim.state() == Dispute.State.OPEN
                ? null
                : known != null && known.state() == claim.state() ? known.closedAt() : now;
        var dispute = new Dispute(
                known == null ? NewIds.next() : known.id(),
                charge.invoiceId(),
                charge.attemptId(),
                claim.reference(),
                known == null ? claim.amount() : known.amount(),
                claim.reason(),
                claim.state(),
                claim.respondBy(),
                known == null ? now : known.openedAt(),
                closedAt);
        DisputeRows.save(
                context.transaction(),
                merchantId,
                books.ledger().get(charge.invoiceId()).invoice(),
                dispute);
        return books.post(it -> Disputes.record(it, known, dispute, now));
    }
}
