package dev.rondo.billing.journal;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.receivables.Adjustment;
import dev.rondo.billing.receivables.CreditMovement;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.tax.Tax;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The entry for each kind of document and movement. Months are those of {@code zone}. */
public record Journal(ZoneId zone) {
    /** A line's amount without tax, or what a credit note takes back of it as a negative one. */
    private record Sale(Line.Type type, long amount, Period period) {}

    public Entry issued(Invoice invoice) {
        var postings = new Entry.Postings();
        sales(invoice).forEach(sale -> book(postings, sale, sale.amount(), invoice.issuedAt()));
        postings.move(Account.RECEIVABLE, Account.TAX, invoice.tax());
        return entry(Entry.Type.INVOICE, invoice.issuedAt(), "Invoice " + invoice.number(), postings, invoice, null);
    }

    public Entry issued(Invoice invoice, CreditNote note) {
        var postings = new Entry.Postings();
        sales(invoice, note).forEach(sale -> book(postings, sale, sale.amount(), note.issuedAt()));
        postings.move(Account.TAX, Account.RECEIVABLE, Tax.total(note.taxes()));
        String description = "Credit note %d for invoice %d".formatted(note.number(), invoice.number());
        return entry(Entry.Type.CREDIT_NOTE, note.issuedAt(), description, postings, invoice, note.id());
    }

    /** What an invoice that was issued in or before the month earned in it: nothing, if it was withdrawn by then. */
    public Entry earned(Receivable receivable, YearMonth month) {
        Invoice invoice = receivable.invoice();
        boolean withdrawn = receivable.adjustments().stream()
                .anyMatch(it -> it.kind() == Adjustment.Kind.VOIDED && !it.at().isAfter(close(month)));
        String description = "Earned on invoice " + invoice.number();
        return entry(
                Entry.Type.EARNING,
                close(month),
                description,
                earnings(withdrawn ? List.of() : sales(invoice), month),
                invoice,
                null);
    }

    /** What a credit note that was issued in or before the month takes off the month's earnings. */
    public Entry earned(Invoice invoice, CreditNote note, YearMonth month) {
        String description = "Not earned, by credit note " + note.number();
        return entry(
                Entry.Type.EARNING,
                close(month),
                description,
                earnings(sales(invoice, note), month),
                invoice,
                note.id());
    }

    /** A charge that was paid, or the part of a refund that had to succeed before it counted. */
    public Entry paid(Invoice invoice, Payment payment) {
        Instant at = requireNonNull(payment.paidAt());
        if (payment.kind() == Payment.Kind.REFUND) {
            return refund(invoice, payment, payment.awaitsNote(), at);
        }
        var postings = new Entry.Postings().move(purse(payment), Account.RECEIVABLE, payment.amount());
        return entry(Entry.Type.PAYMENT, at, "Payment of invoice " + invoice.number(), postings, invoice, null);
    }

    /** The part of a refund that the customer was owed from its start. If the refund fails, that part becomes credit. */
    public Entry begun(Invoice invoice, Payment refund) {
        return refund(invoice, refund, refund.amount() - refund.awaitsNote(), refund.attemptedAt());
    }

    public Entry adjusted(Invoice invoice, Adjustment adjustment) {
        var postings = new Entry.Postings();
        long amount = adjustment.amount();
        String what = switch (adjustment.kind()) {
            case WRITTEN_OFF -> {
                postings.move(Account.BAD_DEBT, Account.RECEIVABLE, amount);
                yield amount > 0 ? "Write-off of" : "Write-off undone on";
            }
            case CARRIED -> {
                postings.move(Account.CARRIED, Account.RECEIVABLE, amount);
                yield "Carried forward from";
            }
            case VOIDED -> {
                sales(invoice).forEach(sale -> book(postings, sale, -sale.amount(), adjustment.at()));
                postings.move(Account.TAX, Account.RECEIVABLE, invoice.tax())
                        .move(Account.RECEIVABLE, Account.REFUNDS, invoice.total() - amount);
                yield "Withdrawal of";
            }
            case WAIVED, REFUNDED -> {
                postings.move(Account.REFUNDS, Account.RECEIVABLE, amount);
                yield "Given back on";
            }
            // The negative line is booked with the invoice that has it.
            case REVERSED -> "Reversal of";
            case CHARGED_BACK -> {
                postings.move(Account.DISPUTES, Account.GATEWAY, amount);
                yield amount > 0 ? "Lost dispute over" : "Dispute won after all over";
            }
            // An open dispute has cost nothing yet, and a returned refund is booked with the credit that it becomes.
            case DISPUTED, REFUND_RETURNED -> "Note on";
        };
        Entry.Type type = switch (adjustment.kind()) {
            case WRITTEN_OFF -> Entry.Type.WRITE_OFF;
            case CHARGED_BACK -> Entry.Type.DISPUTE;
            default -> Entry.Type.ADJUSTMENT;
        };
        return entry(type, adjustment.at(), what + " invoice " + invoice.number(), postings, invoice, null);
    }

    public Entry moved(UUID customerId, CreditMovement movement) {
        Account other = switch (movement.type()) {
            case GRANTED, REVOKED, PREPAID -> Account.GRANTED_CREDIT;
            case NEGATIVE_INVOICE, CREDIT_NOTE, OVERPAYMENT, APPLIED, RETURNED, REFUNDED -> Account.RECEIVABLE;
            case REFUND_FAILED -> Account.GATEWAY;
            case EXPIRED -> Account.EXPIRED_CREDIT;
        };
        var postings = new Entry.Postings()
                .move(other, Account.CUSTOMER_CREDIT, movement.amount() - movement.price())
                .move(Account.DEFERRED_REVENUE, Account.CUSTOMER_CREDIT, movement.price());
        return new Entry(
                Entry.Type.CREDIT,
                movement.at(),
                "Credit: " + movement.type().name().toLowerCase(Locale.ROOT).replace('_', ' '),
                movement.lot().currency(),
                postings.nonZero(),
                customerId,
                movement.invoiceId(),
                movement.creditNoteId());
    }

    /** The last second of the month, at which its earnings are booked. */
    public Instant close(YearMonth month) {
        return start(month.plusMonths(1)).minusSeconds(1);
    }

    public Instant start(YearMonth month) {
        return month.atDay(1).atStartOfDay(zone).toInstant();
    }

    public YearMonth monthOf(Instant instant) {
        return YearMonth.from(instant.atZone(zone));
    }

    /** When the last fee that the invoice asks in advance is earned; null if it asks none. */
    public static @Nullable Instant earnedBy(Invoice invoice) {
        return invoice.lines().stream()
                .filter(line -> line.type().inAdvance())
                .map(line -> line.period().end())
                .max(Comparator.naturalOrder())
                .orElse(null);
    }

    /** What belongs to months that are already closed goes straight to revenue, since their entries must not change. */
    private void book(Entry.Postings postings, Sale sale, long amount, Instant at) {
        long now = sale.type().inAdvance() ? earnedBefore(amount, sale.period(), monthOf(at)) : amount;
        postings.move(Account.RECEIVABLE, Account.of(sale.type()), now)
                .move(Account.RECEIVABLE, Account.DEFERRED_REVENUE, amount - now);
    }

    private Entry.Postings earnings(List<Sale> sales, YearMonth month) {
        var postings = new Entry.Postings();
        for (Sale sale : sales) {
            if (sale.type().inAdvance()) {
                long earned = earnedBefore(sale.amount(), sale.period(), month.plusMonths(1))
                        - earnedBefore(sale.amount(), sale.period(), month);
                postings.move(Account.DEFERRED_REVENUE, Account.of(sale.type()), earned);
            }
        }
        return postings;
    }

    /** Each day from the period's first up to the day on which it ends earns the same, and a period has at least one. */
    private long earnedBefore(long amount, Period period, YearMonth month) {
        LocalDate first = LocalDate.ofInstant(period.start(), zone);
        long days = Math.max(1, ChronoUnit.DAYS.between(first, LocalDate.ofInstant(period.end(), zone)));
        long passed = Math.max(0, Math.min(days, ChronoUnit.DAYS.between(first, month.atDay(1))));
        return Money.share(BigDecimal.valueOf(amount), passed, days);
    }

    private static List<Sale> sales(Invoice invoice) {
        return invoice.lines().stream()
                .map(line -> new Sale(line.type(), line.taxable(), line.period()))
                .toList();
    }

    private static List<Sale> sales(Invoice invoice, CreditNote note) {
        return note.items().stream()
                .map(item -> new Sale(invoice.lines().get(item.line()).type(), -item.taxable(), item.period()))
                .toList();
    }

    private static Entry refund(Invoice invoice, Payment refund, long amount, Instant at) {
        var postings = new Entry.Postings().move(Account.RECEIVABLE, purse(refund), amount);
        return entry(Entry.Type.REFUND, at, "Refund of invoice " + invoice.number(), postings, invoice, null);
    }

    private static Account purse(Payment payment) {
        return payment.cardId() == null ? Account.BANK : Account.GATEWAY;
    }

    private static Entry entry(
            Entry.Type type,
            Instant at,
            String description,
            Entry.Postings postings,
            Invoice invoice,
            @Nullable UUID noteId) {
        return new Entry(
                type,
                at,
                description,
                invoice.currency(),
                postings.nonZero(),
                invoice.customerId(),
                invoice.id(),
                noteId);
    }
}
