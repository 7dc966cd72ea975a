package dev.rondo.billing.invoicing;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.tax.Conversion;
import dev.rondo.billing.tax.Tax;
import dev.rondo.billing.tax.Taxed;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A bill, as it was issued.
 *
 * @param number 0 until it is stored
 * @param subscriptionId null for a one-off invoice
 * @param cycle null unless it begins one of a subscription's periods
 * @param conversion to the currency in which the seller declares its tax, if that is another
 * @param dueAt null if a card is charged for it, and otherwise when the customer must have paid
 */
@RecordBuilder
public record Invoice(
        UUID id,
        long number,
        UUID customerId,
        @Nullable UUID subscriptionId,
        @Nullable Integer cycle,
        String currency,
        Period period,
        List<Line> lines,
        List<Tax> taxes,
        @Nullable Conversion conversion,
        Party seller,
        Party buyer,
        Letterhead letterhead,
        @Nullable CreditSale sale,
        @Nullable Instant dueAt,
        Instant issuedAt)
        implements InvoiceBuilder.With {

    /**
     * The credit that the customer gets for paying the invoice.
     *
     * @param id the id that the credit will have
     */
    public record CreditSale(
            UUID id,
            long amount,
            @Nullable String description,
            @Nullable Instant expiresAt) {}

    public long subtotal() {
        return Line.total(lines) + discount();
    }

    public long discount() {
        return lines.stream().mapToLong(Line::discount).sum();
    }

    public long tax() {
        return Tax.total(taxes);
    }

    public long total() {
        long total = tax();
        for (Line line : lines) {
            total = Math.addExact(total, line.taxable());
        }
        return total;
    }

    /** What some of its lines would come to alone, with tax. */
    public long totalOf(Predicate<Line> wanted) {
        return Taxed.of(lines.stream().filter(wanted).toList(), Line::taxation, Line::net)
                .total();
    }

    /** What an amount for each of its lines comes to, at that line's rates. */
    public Taxed taxed(long[] amounts) {
        return Taxed.of(
                IntStream.range(0, amounts.length).boxed().toList(),
                i -> lines.get(i).taxation(),
                i -> amounts[i]);
    }

    public Money money(long amount) {
        return new Money(amount, currency);
    }

    /** Whether it was sent for the customer to pay, rather than charged. */
    public boolean sent() {
        return dueAt != null;
    }

    /** What it is collected under: its subscription, or else itself. */
    public UUID subjectId() {
        return requireNonNullElse(subscriptionId, id);
    }

    /** Whether the line gives back part of another line of this same invoice, as when a change is undone before it is billed. */
    public boolean offsetsItself(Line line) {
        return line.reverses() != null && line.reverses().documentId().equals(id);
    }

    /** The last line that matches. */
    public Optional<Line.Ref> find(Predicate<Line> wanted) {
        return IntStream.range(0, lines.size())
                .filter(index -> wanted.test(lines.get(index)))
                .mapToObj(index -> new Line.Ref(id, index))
                .reduce((earlier, later) -> later);
    }
}
