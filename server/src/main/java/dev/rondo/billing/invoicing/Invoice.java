package dev.rondo.billing.invoicing;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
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
 * @param dueAt null if a card is charged for it, and otherwise when the customer must have paid
 */
public record Invoice(
        UUID id,
        long number,
        UUID customerId,
        @Nullable UUID subscriptionId,
        @Nullable Integer cycle,
        String currency,
        Period period,
        List<Line> lines,
        Party seller,
        Party buyer,
        boolean taxInclusive,
        @Nullable CreditSale sale,
        @Nullable Instant dueAt,
        Instant issuedAt) {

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

    public Invoice withNumber(long given) {
        return new Invoice(
                id,
                given,
                customerId,
                subscriptionId,
                cycle,
                currency,
                period,
                lines,
                seller,
                buyer,
                taxInclusive,
                sale,
                dueAt,
                issuedAt);
    }

    public long subtotal() {
        return total() + discount();
    }

    public long discount() {
        return lines.stream().mapToLong(Line::discount).sum();
    }

    public long total() {
        return Line.total(lines);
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
