package dev.rondo.billing.receivables;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Lists;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Issues credit notes. Each first lowers what is due, and only what was already paid is given back. */
public final class CreditNotes {
    /** What becomes of the part of a credit note that was already paid. */
    public enum Settle {
        CREDIT,
        REFUND,
        ELSEWHERE
    }

    /**
     * A line to credit.
     *
     * @param amount null for all that remains of it
     */
    public record Wanted(UUID lineId, @Nullable Long amount) {}

    /**
     * A credit note as the merchant asks for it.
     *
     * @param id the id that it will have
     * @param lines none for all that remains of the invoice
     */
    public record Request(
            UUID id,
            UUID invoiceId,
            List<Wanted> lines,
            @Nullable String reason,
            Settle settle) {}

    private CreditNotes() {}

    public static Ledger issue(Ledger before, Request request, Instant now) {
        UUID invoiceId = request.invoiceId();
        Receivable receivable = before.get(invoiceId);
        receivable.requireSettled();
        receivable.requireUndisputed();
        Crediting.Content content = content(receivable, request.lines(), creditable(before, receivable));
        long total = content.total();
        long offInvoice = Math.min(total, receivable.amountDue());
        // Only money can go back as money. What credit paid becomes credit again.
        long asMoney = request.settle() == Settle.CREDIT ? 0 : Math.min(total - offInvoice, receivable.held());
        Ledger ledger = enter(
                before,
                new CreditNote(
                        request.id(),
                        0,
                        invoiceId,
                        CreditNote.Origin.MANUAL,
                        request.reason(),
                        content.items(),
                        content.taxes(),
                        before.policy().seller().creditNotes(),
                        offInvoice,
                        total - offInvoice - asMoney,
                        now));
        if (offInvoice > 0) {
            ledger = Receivables.lowered(ledger, invoiceId, now);
        }
        return Refunds.send(ledger, invoiceId, asMoney, request.settle() == Settle.REFUND, 0, now);
    }

    /** Takes unused time off an invoice that is still owed. */
    public static Ledger forUnusedTime(Ledger ledger, UUID invoiceId, List<CreditNote.Item> items, Instant now) {
        Receivable receivable = ledger.get(invoiceId);
        Crediting.Content content = new Crediting(receivable).of(items, receivable.amountDue());
        CreditNote note = own(ledger, invoiceId, CreditNote.Origin.UNUSED_TIME, content, content.total(), 0, now);
        return Receivables.lowered(enter(ledger, note), invoiceId, now);
    }

    /** Credits what some lines of an unpaid invoice come to, and leaves the others owed. */
    static Ledger forUndoneLines(Ledger ledger, UUID invoiceId, Predicate<Line> undone, Instant at) {
        Receivable receivable = ledger.get(invoiceId);
        Invoice invoice = receivable.invoice();
        long[] amounts = receivable.uncreditedByLine();
        for (int i = 0; i < amounts.length; i++) {
            Line line = invoice.lines().get(i);
            amounts[i] =
                    undone.test(line) ? amounts[i] + (invoice.offsetsItself(line) ? 0 : Math.min(0, line.net())) : 0;
        }
        // A credit line that stays has lowered the total, and is the customer's again.
        long staying = invoice.totalOf(line -> !undone.test(line) && line.net() < 0);
        var crediting = new Crediting(receivable);
        Crediting.Content content = crediting.of(crediting.netted(amounts), receivable.uncredited() - staying);
        long total = content.total();
        if (total <= 0) {
            return ledger;
        }
        long offInvoice = Math.min(total, receivable.amountDue());
        CreditNote note =
                own(ledger, invoiceId, CreditNote.Origin.UNUSED_TIME, content, offInvoice, total - offInvoice, at);
        return Receivables.lowered(enter(ledger, note), invoiceId, at);
    }

    /** Documents {@code amount} of a refund, shared over the lines by what remains of them. */
    static Ledger forRefund(Ledger ledger, UUID invoiceId, long amount, Instant at) {
        return amount == 0
                ? ledger
                : enter(
                        ledger,
                        own(
                                ledger,
                                invoiceId,
                                CreditNote.Origin.REFUND,
                                new Crediting(ledger.get(invoiceId)).worth(amount),
                                0,
                                0,
                                at));
    }

    /** Cancels all that remains of an unpaid invoice. */
    static Ledger forVoid(Ledger ledger, UUID invoiceId, Instant at) {
        Receivable receivable = ledger.get(invoiceId);
        long due = receivable.amountDue();
        long total = Math.max(due, receivable.uncredited());
        return enter(
                ledger,
                own(
                        ledger,
                        invoiceId,
                        CreditNote.Origin.VOID,
                        new Crediting(receivable).worth(total),
                        due,
                        total - due,
                        at));
    }

    private static CreditNote own(
            Ledger ledger,
            UUID invoiceId,
            CreditNote.Origin origin,
            Crediting.Content content,
            long offInvoice,
            long toCredit,
            Instant at) {
        return new CreditNote(
                ledger.newId(),
                0,
                invoiceId,
                origin,
                null,
                content.items(),
                content.taxes(),
                ledger.policy().seller().creditNotes(),
                offInvoice,
                toCredit,
                at);
    }

    private static Ledger enter(Ledger before, CreditNote note) {
        UUID invoiceId = note.invoiceId();
        Ledger ledger = before.change(invoiceId, it -> it.withCreditNotes(Lists.plus(it.creditNotes(), note)));
        ledger = PrepaidCredit.takeBack(ledger, note);
        ledger = Credits.fromNote(ledger, note);
        return ledger.recording(
                new InvoiceEvent(EventType.CREDIT_NOTE_ISSUED, note.issuedAt(), ledger.get(invoiceId), note));
    }

    private static long creditable(Ledger ledger, Receivable receivable) {
        if (receivable.state() == Receivable.State.CARRIED) {
            throw new Refusal(
                    Refusal.Reason.INVOICE_NOT_OPEN,
                    "This invoice was carried to a later one. Credit its line on that invoice.");
        }
        // What is due can always be credited, though a line that an earlier credit paid for may have been given back.
        long creditable = Math.max(
                PrepaidCredit.creditable(ledger, receivable), receivable.payable() ? receivable.amountDue() : 0);
        if (creditable <= 0) {
            throw new Refusal(
                    Refusal.Reason.CREDIT_EXCEEDS_INVOICE,
                    receivable.invoice().sale() != null && receivable.uncredited() > 0
                            ? "The credit that this invoice sold is spent or has expired, so it can't be taken back."
                            : "Nothing is left to credit on this invoice. To give the customer more, grant credit.");
        }
        return creditable;
    }

    private static Crediting.Content content(Receivable receivable, List<Wanted> wanted, long creditable) {
        var crediting = new Crediting(receivable);
        if (wanted.isEmpty()) {
            return crediting.worth(creditable);
        }
        Invoice invoice = receivable.invoice();
        List<UUID> ids = IntStream.range(0, invoice.lines().size())
                .mapToObj(i -> new Line.Ref(invoice.id(), i).id())
                .toList();
        long[] left = receivable.uncreditedByLine();

        Map<Integer, CreditNote.Item> items = new LinkedHashMap<>();
        for (int i = 0; i < wanted.size(); i++) {
            int line = ids.indexOf(wanted.get(i).lineId());
            if (line < 0 || items.containsKey(line)) {
                throw Refusal.invalid(
                        "lines[" + i + "].invoice_line_id",
                        line < 0 ? "is not a line of this invoice" : "is given twice");
            }
            long most = crediting.fitting(line, left[line], List.copyOf(items.values()), creditable);
            long amount = requireNonNullElse(wanted.get(i).amount(), most);
            if (amount > most || amount == 0) {
                throw new Refusal(
                        Refusal.Reason.CREDIT_EXCEEDS_INVOICE,
                        "lines[" + i + "].amount",
                        most == 0
                                ? "Nothing is left to credit of this line."
                                : "Credit of %s exceeds the %s that is left to credit of this line."
                                        .formatted(
                                                invoice.money(amount).text(),
                                                invoice.money(most).text()));
            }

            items.put(
                    line,
                    new CreditNote.Item(line, amount, invoice.lines().get(line).period()));
        }
        return crediting.of(List.copyOf(items.values()), creditable);
    }
}
