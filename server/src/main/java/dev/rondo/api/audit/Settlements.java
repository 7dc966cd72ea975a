package dev.rondo.api.audit;

import static dev.rondo.db.schema.Tables.PAYMENT;

import dev.rondo.accounts.AccountBatch;
import dev.rondo.accounts.Accounts;
import dev.rondo.accounts.Dispatch;
import dev.rondo.accounts.InvoiceView;
import dev.rondo.billing.Account;
import dev.rondo.billing.Collecting;
import dev.rondo.billing.Invoice;
import dev.rondo.billing.Outcome;
import dev.rondo.billing.Payment;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.PaymentRecord;
import dev.rondo.engine.Charger;
import dev.rondo.gateways.Gateway;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.Stored;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.merchants.Merchant;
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

    private final Accounts accounts;
    private final Charger charger;
    private final InstantSource realTime;

    public Settlements(Accounts accounts, Charger charger, InstantSource realTime) {
        this.accounts = accounts;
        this.charger = charger;
        this.realTime = realTime;
    }

    dev.rondo.v1.Invoice settle(Transaction transaction, Merchant merchant, SettlePaymentRequest request) {
        UUID id = Inputs.id(request.getId(), "payment", "id");
        PaymentRecord row =
                transaction.sql().fetchOne(PAYMENT, PAYMENT.MERCHANT_ID.eq(merchant.id()), PAYMENT.ID.eq(id));
        if (row == null) {
            throw ApiException.notFound("payment", "id");
        }
        AccountBatch batch = accounts.lock(transaction, merchant, row.getSubscriptionId(), Set.of(row.getInvoiceId()));
        Payment payment = invoice(batch.get(row.getSubscriptionId()), row)
                .underWay()
                .filter(it -> it.id().equals(id) && it.state() == Payment.State.UNKNOWN)
                .orElseThrow(() -> Errors.precondition(
                        "payment_not_unsettled",
                        "Only a payment whose outcome is unknown can be settled. See its invoice."));
        Outcome outcome = outcome(payment, request);
        Account account =
                batch.change(row.getSubscriptionId(), it -> Collecting.settle(it, id, outcome, merchant.now()));
        List<Dispatch> next = batch.save();
        transaction.afterCommit(() -> {
            LOG.info("The operator settled payment {} as {}", id, Stored.word(outcome.state()));
            charger.collect(merchant, account, next);
        });
        return InvoiceView.of(invoice(account, row));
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
        return Outcome.failed("settled_by_operator");
    }

    private static Invoice invoice(Account account, PaymentRecord payment) {
        return account.invoices().stream()
                .filter(invoice -> invoice.id().equals(payment.getInvoiceId()))
                .findFirst()
                .orElseThrow();
    }
}
