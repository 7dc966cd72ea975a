package dev.rondo.billing.receivables;

import dev.rondo.billing.money.Money;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One change of one lot of a customer's credit.
 *
 * @param amount in the lot's currency; negative when the credit goes down
 * @param price for prepaid credit, what the amount was bought for, with the same sign
 */
@RecordBuilder
public record CreditMovement(
        UUID id,
        Type type,
        Credit.Lot lot,
        long amount,
        long price,
        @Nullable UUID invoiceId,
        @Nullable UUID creditNoteId,
        @Nullable String description,
        Instant at)
        implements CreditMovementBuilder.With {

    public enum Type {
        GRANTED,
        REVOKED,
        PREPAID,
        NEGATIVE_INVOICE,
        CREDIT_NOTE,
        OVERPAYMENT,
        APPLIED,
        RETURNED,
        REFUNDED,
        REFUND_FAILED,
        EXPIRED
    }

    static CreditMovement of(UUID id, Type type, Credit.Lot lot, long amount, @Nullable UUID invoiceId, Instant at) {
        return new CreditMovement(id, type, lot, amount, 0, invoiceId, null, null, at);
    }

    /** Begins a lot that never expires, and that a refund of the invoice {@code originId} takes back. */
    static CreditMovement owed(UUID id, Type type, Money money, UUID invoiceId, @Nullable UUID originId, Instant at) {
        return of(id, type, new Credit.Lot(id, money.currency(), null, originId), money.amount(), invoiceId, at);
    }
}
