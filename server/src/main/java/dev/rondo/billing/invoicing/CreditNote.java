package dev.rondo.billing.invoicing;

import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.tax.Tax;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A correction of an invoice, as it was issued. It has the invoice's parties and currency.
 *
 * @param number 0 until it is stored
 * @param offInvoice the part of its total that lowered what was due
 * @param toCredit the part that went to the customer's credit; what is left after these two is given back as money
 */
@RecordBuilder
public record CreditNote(
        UUID id,
        long number,
        UUID invoiceId,
        Origin origin,
        @Nullable String reason,
        List<Item> items,
        List<Tax> taxes,
        Letterhead letterhead,
        long offInvoice,
        long toCredit,
        Instant issuedAt)
        implements CreditNoteBuilder.With {

    public enum Origin {
        MANUAL,
        REFUND,
        VOID,
        UNUSED_TIME
    }

    /**
     * What is taken back of one line.
     *
     * @param line its position on the invoice
     * @param amount in the terms of the line's {@link Line#net}; negative only where a credit at other rates is taken back
     * @param taxIncluded as on a line
     * @param period the part of the line's period that is credited
     */
    public record Item(int line, long amount, long taxIncluded, Period period) {
        public Item(int line, long amount, Period period) {
            this(line, amount, 0, period);
        }

        public long taxable() {
            return amount - taxIncluded;
        }
    }

    public long total() {
        return total(items, taxes);
    }

    public long toRefund() {
        return total() - offInvoice - toCredit;
    }

    /** The sum of its items, as the invoice's lines are priced. */
    public long subtotal() {
        return items.stream().mapToLong(Item::amount).sum();
    }

    public static long total(List<Item> items, List<Tax> taxes) {
        return items.stream().mapToLong(Item::taxable).sum() + Tax.total(taxes);
    }
}
