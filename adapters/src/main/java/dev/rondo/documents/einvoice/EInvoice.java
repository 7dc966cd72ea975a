package dev.rondo.documents.einvoice;

import dev.rondo.documents.content.Content;
import dev.rondo.v1.CreditNoteDocument;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A document in the terms of EN 16931, which both syntaxes write. */
record EInvoice(Content content, Trader seller, Trader buyer, Amounts amounts, Terms terms) {
    /** The invoice that a credit note corrects. */
    record Corrected(String number, LocalDate issued) {}

    /** UN/ECE's unit "one". */
    static final String UNIT = "C62";

    static EInvoice of(Content content) {
        boolean outOfScope = Amounts.outOfScope(content);
        return new EInvoice(
                content,
                new Trader(content.seller(), outOfScope),
                new Trader(content.buyer(), outOfScope),
                new Amounts(content),
                Terms.of(content));
    }

    /** From UNTDID 1001. */
    String typeCode() {
        return content.creditNote() ? "381" : "380";
    }

    LocalDate issued() {
        return content.day(content.issuedAt());
    }

    /** For what covers no period: the day on which it was sold. */
    Optional<LocalDate> delivered() {
        return content.period().isPresent()
                ? Optional.empty()
                : Optional.of(corrected().map(Corrected::issued).orElse(issued()));
    }

    Optional<Corrected> corrected() {
        return content.source() instanceof CreditNoteDocument note
                ? Optional.of(new Corrected(
                        Content.invoiceNumber(note.getCreditNote()), content.day(note.getInvoiceCreatedAt())))
                : Optional.empty();
    }

    String note() {
        return Stream.of(
                        content.livemode() ? "" : content.language().say("test_mode"),
                        content.source() instanceof CreditNoteDocument note
                                ? note.getCreditNote().getReason()
                                : "",
                        content.footer())
                .filter(text -> !text.isBlank())
                .collect(Collectors.joining("\n"));
    }

    /** A line must have one. */
    String name(Amounts.Line line) {
        return Tag.writable(line.item().name()).isEmpty() ? "–" : line.item().name();
    }

    BigDecimal prepaid() {
        return amounts.major(terms.prepaid());
    }

    BigDecimal payable() {
        return amounts.major(content.total() - terms.prepaid());
    }
}
