package dev.rondo.web.dashboard.invoices;

import dev.rondo.v1.CreditNote;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.ListCreditNotesRequest;
import dev.rondo.v1.ListCreditNotesResponse;
import dev.rondo.web.dashboard.shell.Visit;
import java.util.ArrayList;
import java.util.List;

/** An invoice with its credit notes, oldest first. What it works out only guides the forms: the server decides. */
record CreditedInvoice(Invoice invoice, List<CreditNote> notes) {
    static CreditedInvoice of(Visit visit, Invoice invoice) {
        var request = ListCreditNotesRequest.newBuilder()
                .setInvoiceId(invoice.getId())
                .setSort("created_at[asc]")
                .setLimit(100);
        List<CreditNote> notes = new ArrayList<>();
        ListCreditNotesResponse page;
        do {
            page = visit.rpcs.creditNotes().listCreditNotes(request.build());
            notes.addAll(page.getDataList());
            request.setStartingAfter(page.getCursors().getNext());
        } while (page.getHasMore());
        return new CreditedInvoice(invoice, notes);
    }

    /** What can still be credited of the whole invoice. */
    long remaining() {
        return invoice.getTotal()
                - notes.stream().mapToLong(CreditNote::getTotal).sum();
    }

    /** What can still be credited of one line, after its discount. */
    long remaining(InvoiceLine line) {
        return line.getAmount()
                - line.getDiscountAmount()
                - notes.stream()
                        .flatMap(note -> note.getLinesList().stream())
                        .filter(credited -> credited.getInvoiceLineId().equals(line.getId()))
                        .mapToLong(CreditNote.Line::getAmount)
                        .sum();
    }
}
