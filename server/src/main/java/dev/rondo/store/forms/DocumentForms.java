package dev.rondo.store.forms;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Letterhead;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.tax.Conversion;
import dev.rondo.billing.tax.Tax;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parts of invoices and credit notes that no query looks into, as JSON. */
public final class DocumentForms {
    /** What an invoice says besides its columns. */
    public record InvoiceBody(
            List<Line> lines,
            List<Tax> taxes,
            @Nullable Conversion conversion,
            Party seller,
            Party buyer,
            Letterhead letterhead,
            Invoice.@Nullable CreditSale sale) {}

    /** What a credit note says besides its columns. */
    public record CreditNoteBody(
            List<CreditNote.Item> items,
            List<Tax> taxes,
            Letterhead letterhead,
            @Nullable String reason) {}

    public static final Form<Line> LINE = new Form<>("line", 1, DocumentForms::write, DocumentForms::line);

    public static final Form<InvoiceBody> INVOICE = new Form<>(
            "invoice",
            1,
            (out, body) -> out.objects("lines", body.lines(), DocumentForms::write)
                    .objects("taxes", body.taxes(), TaxForms::write)
                    .object("conversion", body.conversion(), TaxForms::write)
                    .object("seller", body.seller(), PartyForms::write)
                    .object("buyer", body.buyer(), PartyForms::write)
                    .inline(body.letterhead(), DocumentForms::write)
                    .object("sale", body.sale(), DocumentForms::write),
            in -> new InvoiceBody(
                    in.objects("lines", DocumentForms::line),
                    in.objects("taxes", TaxForms::tax),
                    in.optionalObject("conversion", TaxForms::conversion),
                    in.object("seller", PartyForms::party),
                    in.object("buyer", PartyForms::party),
                    letterhead(in),
                    in.optionalObject("sale", DocumentForms::sale)));

    public static final Form<CreditNoteBody> CREDIT_NOTE = new Form<>(
            "credit note",
            1,
            (out, body) -> out.text("reason", body.reason())
                    .objects("taxes", body.taxes(), TaxForms::write)
                    .inline(body.letterhead(), DocumentForms::write)
                    .objects(
                            "lines",
                            body.items(),
                            (line, item) -> line.number("line", item.line())
                                    .number("amount", item.amount())
                                    .number("taxIncluded", item.taxIncluded())
                                    .object("period", item.period(), PricingForms::write)),
            in -> new CreditNoteBody(
                    in.objects(
                            "lines",
                            line -> new CreditNote.Item(
                                    line.count("line"),
                                    line.number("amount"),
                                    line.number("taxIncluded"),
                                    line.object("period", PricingForms::period))),
                    in.objects("taxes", TaxForms::tax),
                    letterhead(in),
                    in.optional("reason", in::text)));

    private DocumentForms() {}

    private static void write(FormWriter out, Line line) {
        out.word("type", line.type(), Vocabularies.LINE_TYPES)
                .text("description", line.description())
                .text("component", line.component())
                .decimal("quantity", line.quantity())
                .number("amount", line.amount())
                .number("discount", line.discount())
                .object("period", line.period(), PricingForms::write)
                .decimal("unitPrice", line.unitPrice())
                .decimal("free", line.freeQuantity())
                .values("coupons", line.coupons())
                .inline(line.taxTerms(), TaxForms::write)
                .inline(line.taxation(), TaxForms::write)
                .number("taxIncluded", line.taxIncluded())
                .object(
                        "reverses",
                        line.reverses(),
                        (ref, it) -> ref.text("invoiceId", it.documentId()).number("line", it.index()));
    }

    private static Line line(FormReader in) {
        return new Line(
                in.word("type", Vocabularies.LINE_TYPES),
                in.text("description"),
                in.optional("component", in::text),
                in.decimal("quantity"),
                in.number("amount"),
                in.number("discount"),
                in.object("period", PricingForms::period),
                in.optional("unitPrice", in::decimal),
                in.optional("free", in::decimal),
                in.values("coupons", JsonNode::asText),
                TaxForms.terms(in),
                TaxForms.taxation(in),
                in.number("taxIncluded"),
                in.optionalObject("reverses", ref -> new Line.Ref(ref.id("invoiceId"), ref.count("line"))));
    }

    private static void write(FormWriter out, Letterhead letterhead) {
        out.text("prefix", letterhead.prefix().isEmpty() ? null : letterhead.prefix())
                .text("footer", letterhead.footer())
                .text("logoId", letterhead.logoId())
                .text("color", letterhead.color());
    }

    private static Letterhead letterhead(FormReader in) {
        return new Letterhead(
                requireNonNullElse(in.optional("prefix", in::text), ""),
                in.optional("footer", in::text),
                in.optional("logoId", in::id),
                in.optional("color", in::text));
    }

    private static void write(FormWriter out, Invoice.CreditSale sale) {
        out.text("id", sale.id())
                .number("amount", sale.amount())
                .text("description", sale.description())
                .text("expiresAt", sale.expiresAt());
    }

    private static Invoice.CreditSale sale(FormReader in) {
        return new Invoice.CreditSale(
                in.id("id"),
                in.number("amount"),
                in.optional("description", in::text),
                in.optional("expiresAt", in::time));
    }
}
