package dev.rondo.billing.invoicing;

import dev.rondo.billing.pricing.Period;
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
public record CreditNote(
        UUID id,
        long number,
        UUID invoiceId,
        Origin origin,
        @Nullable String reason,
        List<Item> items,
        long offInvoice,
        long toCredit,
        Instant issuedAt) {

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
     * @param amount above zero, after the line's discount
     * @param period the part of the line's period that is credited
     */
    public record Item(int line, long amount, Period period) {}

    public CreditNote withNumber(long given) {
        return new CreditNote(id, given, invoiceId, origin, reason, items, offInvoice, toCredit, issuedAt);
    }

    public long total() {
        return total(items);
    }

    public long toRefund() {
        return total() - offInvoice - toCredit;
    }

    public static long total(List<Item> items) {
        return items.stream().mapToLong(Item::amount).sum();
    }
}
