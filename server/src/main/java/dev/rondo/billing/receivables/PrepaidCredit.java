package dev.rondo.billing.receivables;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Draft;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.UUID;

/** Credit that is sold by an invoice. The customer has it in proportion to what is paid and not credited of that invoice. */
public final class PrepaidCredit {
    private PrepaidCredit() {}

    /** The invoice that sells the credit for {@code price}. */
    public static Draft draft(Invoice.CreditSale sale, Money price, PaymentTerms terms, Instant now) {
        Refusal.requireFuture("expires_at", sale.expiresAt(), now);
        String description = requireNonNullElse(
                sale.description(),
                "Credit of %s %s"
                        .formatted(
                                price.withAmount(sale.amount()).text(),
                                price.currency().toUpperCase(Locale.ROOT)));
        var line = Line.of(Line.Type.PREPAID_CREDIT, description, price.amount(), new Period(now, now));
        return Draft.oneOff(price.currency(), List.of(line), terms, now).withSale(sale);
    }

    /** The movement that delivers the credit for {@code price}, which is what is left of the invoice's total. */
    public static CreditMovement delivery(Invoice invoice, long price, Instant at) {
        Invoice.CreditSale sale = requireNonNull(invoice.sale());
        return CreditMovement.of(
                        sale.id(), CreditMovement.Type.PREPAID, lot(invoice), bought(invoice, price), invoice.id(), at)
                .withPrice(price)
                .withDescription(sale.description());
    }

    /** Gives the customer the credit that an invoice sold, if it sold any, now that it is paid. */
    static Ledger deliver(Ledger ledger, UUID invoiceId, Instant at) {
        Receivable receivable = ledger.get(invoiceId);
        return receivable.invoice().sale() == null || receivable.uncredited() == 0
                ? ledger
                : Credits.expire(ledger.move(delivery(receivable.invoice(), receivable.uncredited(), at)), at);
    }

    /** How much of an invoice can still be credited. Of one that sold credit, that is the price of what is unspent. */
    static long creditable(Ledger ledger, Receivable receivable) {
        Invoice invoice = receivable.invoice();
        if (!delivered(receivable)) {
            return receivable.uncredited();
        }
        long unspent = ledger.credit().of(lot(invoice));
        return unspent == receivable.credit(CreditMovement.Type.PREPAID)
                ? receivable.uncredited()
                : Math.min(
                        receivable.uncredited(),
                        Money.share(
                                BigDecimal.valueOf(invoice.total()),
                                unspent,
                                requireNonNull(invoice.sale()).amount()));
    }

    /** Takes back the credit that a credit note, which is in the books already, no longer pays for. */
    static Ledger takeBack(Ledger ledger, CreditNote note) {
        Receivable receivable = ledger.get(note.invoiceId());
        if (!delivered(receivable)) {
            return ledger;
        }
        Credit.Lot lot = lot(receivable.invoice());
        long surplus =
                receivable.credit(CreditMovement.Type.PREPAID) - bought(receivable.invoice(), receivable.uncredited());
        long amount = Math.min(surplus, ledger.credit().of(lot));
        return ledger.move(CreditMovement.of(
                        ledger.newId(), CreditMovement.Type.PREPAID, lot, -amount, note.invoiceId(), note.issuedAt())
                .withPrice(-note.total())
                .withCreditNoteId(note.id()));
    }

    private static boolean delivered(Receivable receivable) {
        return receivable.invoice().sale() != null && receivable.state() == Receivable.State.PAID;
    }

    private static long bought(Invoice invoice, long price) {
        return Money.share(BigDecimal.valueOf(requireNonNull(invoice.sale()).amount()), price, invoice.total());
    }

    private static Credit.Lot lot(Invoice invoice) {
        Invoice.CreditSale sale = requireNonNull(invoice.sale());
        return new Credit.Lot(sale.id(), invoice.currency(), sale.expiresAt(), null);
    }
}
