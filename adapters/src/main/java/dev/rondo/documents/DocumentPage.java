package dev.rondo.documents;

import dev.rondo.documents.content.Content;
import dev.rondo.documents.content.Item;
import dev.rondo.documents.content.Language;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.Tax;
import java.math.BigDecimal;
import java.util.Locale;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** The page that invoices and credit notes share. Labels are given by their keys in {@link Language}. */
final class DocumentPage {
    private final Template template;
    private final Content content;
    private final Language language;

    DocumentPage(Template template, Content content) {
        this.template = template;
        this.content = content;
        this.language = content.language();
        new Stationery(template, content).fill();
        new LineTable(template, content).fill();
        fact("issued", content.date(content.issuedAt()));
        legalNotes();
    }

    /** Adds a labelled value to the row under the heading. */
    void fact(String label, String value) {
        labelled(template.add(template.slot("facts"), "td", "", ""), label, value);
    }

    /** Like {@link #fact}, with room for two dates. */
    void wideFact(String label, String value) {
        labelled(template.add(template.slot("facts"), "td", "wide", ""), label, value);
    }

    /** Adds a labelled paragraph of the page's full width. */
    void remark(String label, String text) {
        labelled(template.slot("remarks"), label, text);
    }

    /** The sentence above the lines. */
    void summary(String text) {
        template.write(template.slot("summary"), text);
    }

    void status(String status) {
        template.write(template.slot("status"), language.say("status." + status))
                .setAttribute("class", status);
    }

    /** Adds the rows that lead from the lines to the total, with the tax at each rate. */
    void sums(String totalLabel, String style) {
        boolean withTax = LineTable.withTax(content);
        if (withTax) {
            total(totalLabel, content.total(), style);
        } else if (!content.taxes().isEmpty()) {
            total("subtotal.net", content.items().stream().mapToLong(Item::net).sum(), "");
        }
        for (Tax tax : content.taxes()) {
            row(
                    language.say(
                            withTax ? "tax.included" : "tax.on",
                            content.taxName(tax),
                            content.money(tax.getTaxableAmount())),
                    tax.getAmount(),
                    withTax ? "within" : "");
        }
        if (!withTax) {
            total(totalLabel, content.total(), style);
        }
    }

    /** Adds a row to the totals. The style is a class of the template: {@code strong}, {@code due} or none. */
    void total(String label, long amount, String style) {
        row(language.say(label), amount, style);
    }

    void totalUnlessZero(String label, long amount) {
        if (amount != 0) {
            total(label, amount, "");
        }
    }

    Document finish() {
        labelled(template.add(template.slot("facts"), "td", "number", ""), "currency", content.currency());
        if (!template.slot("status").hasChildNodes()) {
            template.remove("status");
        }
        return template.page();
    }

    private void legalNotes() {
        Element legal = template.slot("legal");
        template.addLines(
                legal,
                "",
                content.taxes().stream().map(content::exemption).distinct().toList());
        if (!content.taxes().isEmpty()
                && content.items().stream().anyMatch(item -> item.line().getType() == InvoiceLine.Type.TYPE_CARRIED)) {
            template.add(legal, "div", "", language.say("exemption.carried"));
        }
        content.convertedTax()
                .ifPresent(tax -> template.add(
                        legal,
                        "div",
                        "",
                        language.say(
                                "tax.converted",
                                tax.getCurrency().toUpperCase(Locale.ROOT),
                                language.money(BigDecimal.valueOf(tax.getAmount()), tax.getCurrency()),
                                content.currency(),
                                language.number(new BigDecimal(tax.getExchangeRate())))));
    }

    private void row(String label, long amount, String style) {
        Element totals = template.slot("totals");
        // The table of lines ends with a rule, and needs no second one under it.
        Element row = template.add(totals, "tr", totals.hasChildNodes() ? style : style + " first", "");
        template.add(row, "td", "", label);
        template.add(row, "td", "number", content.money(amount));
    }

    private void labelled(Element parent, String label, String value) {
        template.add(parent, "div", "label", language.say(label));
        template.add(parent, "div", "", value);
    }
}
