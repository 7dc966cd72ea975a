package dev.rondo.billing.journal;

import java.time.Instant;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Postings in one currency that add up to zero. One with no postings is left out of the journal.
 *
 * @param postings debits are positive, and credits negative
 */
public record Entry(
        Type type,
        Instant at,
        String description,
        String currency,
        Map<Account, Long> postings,
        UUID customerId,
        @Nullable UUID invoiceId,
        @Nullable UUID creditNoteId) {

    public enum Type {
        INVOICE,
        CREDIT_NOTE,
        PAYMENT,
        REFUND,
        CREDIT,
        WRITE_OFF,
        ADJUSTMENT,
        EARNING,
        DISPUTE
    }

    /** Gathers postings in pairs, so that they can't fail to balance. */
    static final class Postings {
        private final Map<Account, Long> sums = new EnumMap<>(Account.class);

        Postings move(Account debit, Account credit, long amount) {
            sums.merge(debit, amount, Math::addExact);
            sums.merge(credit, -amount, Math::addExact);
            return this;
        }

        Map<Account, Long> nonZero() {
            sums.values().removeIf(amount -> amount == 0);
            return Collections.unmodifiableMap(sums);
        }
    }
}
