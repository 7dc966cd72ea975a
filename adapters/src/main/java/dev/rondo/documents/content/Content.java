package dev.rondo.documents.content;

import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import dev.rondo.v1.Branding;
import dev.rondo.v1.ConvertedTax;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.CreditNoteDocument;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.Party;
import dev.rondo.v1.Tax;
import dev.rondo.wire.Times;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * What invoices and credit notes have in common. Amounts are in minor units.
 *
 * @param source the {@link InvoiceDocument} or {@link CreditNoteDocument}
 * @param currency in upper case
 */
public record Content(
        Message source,
        String merchantId,
        boolean livemode,
        ZoneId zone,
        Language language,
        String number,
        Timestamp issuedAt,
        String currency,
        Party seller,
        Party buyer,
        List<Item> items,
        List<Tax> taxes,
        Optional<ConvertedTax> convertedTax,
        long total,
        String footer,
        Branding branding) {

    public static Content of(Message document) {
        if (document instanceof InvoiceDocument invoice) {
            return ofInvoice(invoice);
        }
        if (document instanceof CreditNoteDocument note) {
            return ofCreditNote(note);
        }
        throw new IllegalArgumentException(document.getDescriptorForType().getName() + " is no document");
    }

    public boolean creditNote() {
        return source instanceof CreditNoteDocument;
    }

    /** Australia prescribes the title of a document that shows tax. */
    public String title() {
        boolean australian = Parties.country(seller).equals("AU") && !taxes.isEmpty();
        return language.say((creditNote() ? "credit_note" : "invoice") + (australian ? ".australia" : ""));
    }

    /** Without an extension, and safe in a header. */
    public String fileName() {
        return (creditNote() ? "credit-note-" : "invoice-") + number.replaceAll("[^\\w.-]+", "-");
    }

    /** From the first day that any line covers to the last. */
    public Optional<Days> period() {
        return items.stream().flatMap(item -> item.period().stream()).reduce(Days::span);
    }

    public LocalDate day(Timestamp time) {
        return LocalDate.ofInstant(Times.instant(time), zone);
    }

    public String date(Timestamp time) {
        return language.date(day(time));
    }

    public String money(long minor) {
        return language.money(BigDecimal.valueOf(minor), currency);
    }

    /** Such as "USt. 19 %". */
    public String taxName(Tax tax) {
        return taxKind(tax) + " " + language.percentage(percentage(tax));
    }

    /** The name of its rate. "VAT" is translated, and any other is the merchant's own. */
    public String taxKind(Tax tax) {
        return tax.getName().equals("VAT") ? language.say("vat") : tax.getName();
    }

    /** Why none of this tax is due, in the words that the law asks for; empty if it needs no reason. */
    public String exemption(Tax tax) {
        String reason = tax.getExemptionReason().strip();
        return switch (tax.getCategory()) {
            case "AE" -> (language.say("exemption.AE") + " " + reason).strip();
            case "E", "G", "O" -> reason.isEmpty() ? language.say("exemption." + tax.getCategory()) : reason;
            default -> "";
        };
    }

    /** The percentage that is charged, which is 0 in every category but the standard one. */
    public static BigDecimal percentage(Tax tax) {
        return tax.getCategory().equals("S") ? decimal(tax.getPercentage()) : BigDecimal.ZERO;
    }

    /** The number of the invoice that a credit note corrects. */
    public static String invoiceNumber(CreditNote note) {
        return number(note.getInvoiceDocumentNumber(), note.getInvoiceNumber());
    }

    static BigDecimal decimal(String text) {
        return text.isEmpty() ? BigDecimal.ZERO : new BigDecimal(text);
    }

    private static Content ofInvoice(InvoiceDocument document) {
        Invoice invoice = document.getInvoice();
        var zone = ZoneId.of(document.getTimezone());
        var language = Language.of(invoice.getBuyer());
        return new Content(
                document,
                document.getMerchantId(),
                document.getLivemode(),
                zone,
                language,
                number(invoice.getDocumentNumber(), invoice.getNumber()),
                invoice.getCreatedAt(),
                invoice.getCurrency().toUpperCase(Locale.ROOT),
                invoice.getSeller(),
                invoice.getBuyer(),
                invoice.getLinesList().stream()
                        .map(line -> item(line, invoice.getTaxesList(), zone, language))
                        .toList(),
                invoice.getTaxesList(),
                invoice.hasConvertedTax() ? Optional.of(invoice.getConvertedTax()) : Optional.empty(),
                invoice.getTotal(),
                invoice.getFooter(),
                document.getBranding());
    }

    private static Content ofCreditNote(CreditNoteDocument document) {
        CreditNote note = document.getCreditNote();
        var zone = ZoneId.of(document.getTimezone());
        var language = Language.of(note.getBuyer());
        return new Content(
                document,
                document.getMerchantId(),
                document.getLivemode(),
                zone,
                language,
                number(note.getDocumentNumber(), note.getNumber()),
                note.getCreatedAt(),
                note.getCurrency().toUpperCase(Locale.ROOT),
                note.getSeller(),
                note.getBuyer(),
                note.getLinesList().stream()
                        .map(line -> item(credited(line, document), note.getTaxesList(), zone, language))
                        .toList(),
                note.getTaxesList(),
                note.hasConvertedTax() ? Optional.of(note.getConvertedTax()) : Optional.empty(),
                note.getTotal(),
                note.getFooter(),
                document.getBranding());
    }

    /** A credit note's line as a sum with no quantity, of the same kind as the line that it takes back. */
    private static InvoiceLine credited(CreditNote.Line line, CreditNoteDocument document) {
        InvoiceLine original = document.getInvoiceLinesList().stream()
                .filter(it -> it.getId().equals(line.getInvoiceLineId()))
                .findFirst()
                .orElse(InvoiceLine.getDefaultInstance());
        return InvoiceLine.newBuilder()
                .setType(original.getType())
                .setTaxBehavior(original.getTaxBehavior())
                .setDescription(line.getDescription())
                .setAmount(line.getAmount())
                .setNetAmount(line.getNetAmount())
                .setPeriodStart(line.getPeriodStart())
                .setPeriodEnd(line.getPeriodEnd())
                .addAllTaxIndexes(line.getTaxIndexesList())
                .build();
    }

    private static Item item(InvoiceLine line, List<Tax> taxes, ZoneId zone, Language language) {
        return new Item(
                line,
                Descriptions.of(line, language),
                line.getTaxIndexesList().stream().map(taxes::get).toList(),
                Days.of(line.getPeriodStart(), line.getPeriodEnd(), zone));
    }

    private static String number(String withPrefix, long bare) {
        return withPrefix.isEmpty() ? Long.toString(bare) : withPrefix;
    }
}
