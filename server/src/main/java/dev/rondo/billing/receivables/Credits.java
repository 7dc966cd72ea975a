package dev.rondo.billing.receivables;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.money.Money;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** How a customer's credit comes, is spent and goes. Whatever expires first is used first. */
public final class Credits {
    private Credits() {}

    /** The movement gets {@code id}. */
    public static Ledger grant(
            Ledger ledger,
            UUID id,
            Money money,
            @Nullable String description,
            @Nullable Instant expiresAt,
            Instant now) {
        Refusal.requireFuture("expires_at", expiresAt, now);
        var lot = new Credit.Lot(id, money.currency(), expiresAt, null);
        return ledger.move(CreditMovement.of(id, CreditMovement.Type.GRANTED, lot, money.amount(), null, now)
                .withDescription(description));
    }

    /** Takes credit back, with one movement for each lot that it comes from. */
    public static Ledger revoke(Ledger ledger, Money money, @Nullable String description, Instant now) {
        long balance = ledger.credit().balance(money.currency(), now);
        if (money.amount() > balance) {
            throw new Refusal(
                    Refusal.Reason.INSUFFICIENT_CREDIT,
                    "amount",
                    "Taking back %s exceeds the customer's credit of %s."
                            .formatted(money.text(), money.withAmount(balance).text()));
        }
        return take(
                ledger,
                ledger.credit().usable(lot -> lot.currency().equals(money.currency()), now),
                money.amount(),
                (lot, amount) -> CreditMovement.of(ledger.newId(), CreditMovement.Type.REVOKED, lot, amount, null, now)
                        .withDescription(description));
    }

    /** Whether credit can pay some of the invoice now. Credit never buys credit. */
    public static boolean canPay(Ledger ledger, Receivable receivable, Instant at) {
        return receivable.open()
                && receivable.invoice().sale() == null
                && receivable.underWay().isEmpty()
                && ledger.credit().balance(receivable.invoice().currency(), at) > 0;
    }

    /** Pays what it can of an invoice that was issued before the credit came. */
    public static Ledger pay(Ledger ledger, UUID invoiceId, Instant at) {
        return Receivables.lowered(apply(ledger, invoiceId, at), invoiceId, at);
    }

    /** Removes what has expired by {@code at}. */
    public static Ledger expire(Ledger before, Instant at) {
        Ledger ledger = before;
        for (Credit.Lot lot : before.credit().lots(it -> it.expired(at))) {
            ledger = ledger.move(CreditMovement.of(
                    ledger.newId(),
                    CreditMovement.Type.EXPIRED,
                    lot,
                    -before.credit().of(lot),
                    null,
                    at));
        }
        return ledger;
    }

    static Ledger apply(Ledger ledger, UUID invoiceId, Instant at) {
        Receivable receivable = ledger.get(invoiceId);
        if (!canPay(ledger, receivable, at)) {
            return ledger;
        }
        return take(
                ledger,
                ledger.credit()
                        .usable(
                                lot -> lot.currency()
                                        .equals(receivable.invoice().currency()),
                                at),
                receivable.amountDue(),
                (lot, amount) ->
                        CreditMovement.of(ledger.newId(), CreditMovement.Type.APPLIED, lot, amount, invoiceId, at));
    }

    /** Each negative line's share becomes a lot of its own, so that a refund of the invoice that it reverses finds it. */
    static Ledger fromNegativeTotal(Ledger before, Invoice invoice) {
        long[] shares = Money.allocate(
                -invoice.total(),
                invoice.lines().stream()
                        .mapToLong(line -> invoice.offsetsItself(line)
                                ? 0
                                : Math.max(0, -line.taxation().gross(line.net())))
                        .toArray());
        Map<Optional<UUID>, Long> byOrigin = new LinkedHashMap<>();
        for (int i = 0; i < shares.length; i++) {
            if (shares[i] > 0) {
                byOrigin.merge(
                        Optional.ofNullable(invoice.lines().get(i).reverses()).map(Line.Ref::documentId),
                        shares[i],
                        Long::sum);
            }
        }
        Ledger ledger = before;
        for (var share : byOrigin.entrySet()) {
            ledger = ledger.move(CreditMovement.owed(
                    ledger.newId(),
                    CreditMovement.Type.NEGATIVE_INVOICE,
                    invoice.money(share.getValue()),
                    invoice.id(),
                    share.getKey().orElse(null),
                    invoice.issuedAt()));
        }
        return ledger;
    }

    /** Puts the credit that an unpaid invoice used back into its lots, less what a credit for unused time gave back already. */
    static Ledger giveBack(Ledger before, UUID invoiceId, Instant at) {
        Receivable receivable = before.get(invoiceId);
        long left = receivable.uncredited() - receivable.amountDue();
        Ledger ledger = before;
        for (CreditMovement used : receivable.credits()) {
            long amount = used.type() == CreditMovement.Type.APPLIED ? Math.min(left, -used.amount()) : 0;
            if (amount > 0) {
                ledger = ledger.move(CreditMovement.of(
                        ledger.newId(), CreditMovement.Type.RETURNED, used.lot(), amount, invoiceId, at));
                left -= amount;
            }
        }
        return expire(ledger, at);
    }

    /**
     * Adds the credit that a note, which is in the books already, gives. An invoice's notes first give back what money
     * paid, as new credit. Beyond that they return what credit paid to its lots, so that it keeps its expiry.
     */
    static Ledger fromNote(Ledger before, CreditNote note) {
        Receivable receivable = before.get(note.invoiceId());
        long beyondMoney = receivable.creditNotes().stream()
                        .mapToLong(it -> it.total() - it.offInvoice())
                        .sum()
                - (receivable.amountPaid() - receivable.amountOverpaid());
        long wanted = Math.max(0, Math.min(note.toCredit(), beyondMoney));
        Map<Credit.Lot, Long> lent = new LinkedHashMap<>();
        receivable.credits().stream()
                .filter(it -> it.type() == CreditMovement.Type.APPLIED
                        || it.type() == CreditMovement.Type.RETURNED
                        || it.type() == CreditMovement.Type.CREDIT_NOTE)
                .forEach(it -> lent.merge(it.lot(), -it.amount(), Long::sum));
        Ledger ledger = before;
        long returned = 0;
        for (var lot : lent.entrySet()) {
            long part = Math.min(wanted - returned, lot.getValue());
            if (part > 0) {
                ledger = ledger.move(CreditMovement.of(
                                ledger.newId(),
                                CreditMovement.Type.CREDIT_NOTE,
                                lot.getKey(),
                                part,
                                note.invoiceId(),
                                note.issuedAt())
                        .withCreditNoteId(note.id()));
                returned += part;
            }
        }
        if (note.toCredit() > returned) {
            Money money = receivable.invoice().money(note.toCredit() - returned);
            ledger = ledger.move(CreditMovement.owed(
                            ledger.newId(),
                            CreditMovement.Type.CREDIT_NOTE,
                            money,
                            note.invoiceId(),
                            note.invoiceId(),
                            note.issuedAt())
                    .withCreditNoteId(note.id()));
        }
        return expire(ledger, note.issuedAt());
    }

    /** What the invoice has given as credit, and is not spent. */
    static long unspentFrom(Ledger ledger, UUID invoiceId, Instant at) {
        return ledger.credit().sum(lot -> invoiceId.equals(lot.originId()), at);
    }

    /** Takes that credit back, for a refund to pay out instead. */
    static Ledger payOut(Ledger ledger, UUID invoiceId, long amount, Instant at) {
        return take(
                ledger,
                ledger.credit().usable(lot -> invoiceId.equals(lot.originId()), at),
                amount,
                (lot, part) ->
                        CreditMovement.of(ledger.newId(), CreditMovement.Type.REFUNDED, lot, part, invoiceId, at));
    }

    /** Takes up to {@code most} from the lots in turn. {@code movement} is given each part as a negative amount. */
    private static Ledger take(
            Ledger before, List<Credit.Lot> lots, long most, BiFunction<Credit.Lot, Long, CreditMovement> movement) {
        Ledger ledger = before;
        long wanted = most;
        for (Credit.Lot lot : lots) {
            long part = Math.min(wanted, before.credit().of(lot));
            if (part > 0) {
                ledger = ledger.move(movement.apply(lot, -part));
                wanted -= part;
            }
        }
        return ledger;
    }
}
