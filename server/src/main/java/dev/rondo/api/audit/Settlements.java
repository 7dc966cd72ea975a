package dev.rondo.api.audit;

import dev.rondo.api.invoices.InvoiceView;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.AttemptRecord;
import dev.rondo.engine.Bookkeeper;
import dev.rondo.engine.BooksBatch;
import dev.rondo.engine.Charger;
import dev.rondo.engine.Dispatch;
import dev.rondo.engine.Target;
import dev.rondo.gateways.Gateway;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.receivables.Attempts;
import dev.rondo.v1.SettlePaymentRequest;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Records what the operator found at the gateway about an attempt that asking could not settle. */
public final class Settlements {
    private static final Logger LOG = LoggerFactory.getLogger(Settlements.class);

    private final Bookkeeper keeper;
    private final Charger charger;
    private final InstantSource realTime;

    public Settlements(Bookkeeper keeper, Charger charger, InstantSource realTime) {
        this.keeper = keeper;
        this.charger = charger;
        this.realTime = realTime;
    }

    dev.rondo.v1.Invoice settle(Transaction transaction, Merchant merchant, SettlePaymentRequest request) {
        UUID id = Inputs.id(request.getId(), "payment", "id");
        AttemptRecord row = Attempts.find(transaction, merchant.id(), id)
                .orElseThrow(() -> Attempts.answered(transaction, merchant.id(), id)
                        ? notUnsettled()
                        : ApiException.notFound("payment", "id"));
        UUID customerId = row.getCustomerId();
        UUID invoiceId = row.getInvoiceId();
        var target = new Target(customerId, row.getSubjectId(), Set.of(invoiceId));
        BooksBatch batch = keeper.lock(transaction, merchant, target);
        Payment payment = batch.get(customerId)
                .underWay(invoiceId, id)
                .filter(it -> it.state() == Payment.State.UNKNOWN)
                .orElseThrow(Settlements::notUnsettled);
        Outcome outcome = outcome(payment, request);
        batch.change(customerId, merchant.now(), it -> it.answer(invoiceId, id, outcome, merchant.now()));
        List<Dispatch> next = batch.save();
        CustomerBooks books = batch.get(customerId);
        transaction.afterCommit(() -> {
            LOG.info("The operator settled payment {} as {}", id, EnumWords.word(outcome.state()));
            charger.collect(merchant, target, books, next);
        });
        return InvoiceView.of(books.ledger().get(invoiceId));
    }

    private Outcome outcome(Payment payment, SettlePaymentRequest request) {
        if (request.getOutcome() == SettlePaymentRequest.Outcome.OUTCOME_PAID) {
            String reference = request.hasGatewayReference() ? request.getGatewayReference() : payment.reference();
            if (reference == null) {
                throw ApiException.invalid("gateway_reference", "is required, since refunds and the audit go by it");
            }
            return Outcome.paid(reference);
        }
        if (request.getOutcome() != SettlePaymentRequest.Outcome.OUTCOME_FAILED) {
            throw ApiException.invalid("outcome", "must be paid or failed");
        }
        // A node could be sending it again at this moment, and a new attempt would then be a second charge.
        Instant safeFrom = NewIds.madeAt(payment.id()).plus(Gateway.KEY_LIFETIME);
        if (realTime.instant().isBefore(safeFrom)) {
            throw Errors.precondition(
                    "payment_may_be_resent",
                    "Rondo may still send this payment again. It can be recorded as failed from " + safeFrom + ".");
        }
        return Outcome.failed(Outcome.SETTLED_BY_OPERATOR);
    }

    private static ApiException notUnsettled() {
        return Errors.precondition(
                "payment_not_unsettled", "Only a payment whose outcome is unknown can be settled. See its invoice.");
    }
}
