package dev.rondo.documents;

import dev.rondo.documents.content.Content;
import dev.rondo.documents.content.Language;
import dev.rondo.documents.content.Parties;
import dev.rondo.documents.content.Settlement;
import dev.rondo.documents.print.Images;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.Party;
import dev.rondo.v1.Payment;
import java.util.Locale;
import org.w3c.dom.Element;

/** The end of an invoice: the payments that were made, and how to transfer what is left. */
final class PaymentPanels {
    private final Template template;
    private final Settlement settlement;
    private final Content content;
    private final Language language;

    PaymentPanels(Template template, Settlement settlement) {
        this.template = template;
        this.settlement = settlement;
        this.content = settlement.content();
        this.language = content.language();
    }

    void fill() {
        if (!settlement.payments().isEmpty()) {
            payments();
        }
        if (settlement.onTerms()
                && settlement.due() > 0
                && !Parties.iban(content.seller()).isEmpty()) {
            transfer();
        }
    }

    private void payments() {
        Element entries = entries(panel(), "payments");
        for (Payment payment : settlement.payments()) {
            Element row = entry(entries, content.date(payment.getPaidAt()), means(payment));
            template.add(row, "td", "number", content.money(payment.getAmount()));
        }
    }

    private String means(Payment payment) {
        if (!payment.hasPaymentMethodId()) {
            return language.say("payment.received") + (payment.hasReference() ? " · " + payment.getReference() : "");
        }
        var card = settlement.card(payment).orElse(InvoiceDocument.Card.getDefaultInstance());
        String brand = card.getBrand().replace('_', ' ');
        return (brand.isEmpty()
                        ? language.say("payment.card")
                        : brand.substring(0, 1).toUpperCase(Locale.ROOT) + brand.substring(1))
                + (card.getLastFour().isEmpty() ? "" : " •••• " + card.getLastFour());
    }

    private void transfer() {
        Party seller = content.seller();
        Element halves = template.add(template.add(panel(), "table", "", ""), "tr", "", "");
        Element entries = entries(template.add(halves, "td", "", ""), "transfer");
        entry(entries, language.say("transfer.holder"), seller.getName());
        entry(entries, "IBAN", Parties.iban(seller).replaceAll(".{4}(?=.)", "$0 "));
        if (!seller.getBic().isBlank()) {
            entry(entries, "BIC", seller.getBic());
        }
        entry(entries, language.say("transfer.reference"), content.number());
        entry(entries, language.say("amount"), content.money(settlement.due()));
        entry(
                entries,
                language.say("due"),
                content.date(settlement.document().getInvoice().getDueAt()));
        EpcCode.of(seller, settlement.due(), content.currency(), content.number())
                .ifPresent(payload -> {
                    Element cell = template.add(halves, "td", "code", "");
                    template.addImage(cell, Images.qrCode(payload), 31, 31);
                    template.add(cell, "div", "note", language.say("transfer.scan"));
                });
    }

    private Element panel() {
        return template.add(template.slot("panels"), "div", "panel together", "");
    }

    private Element entries(Element parent, String title) {
        template.add(parent, "div", "name", language.say(title));
        return template.add(parent, "table", "entries", "");
    }

    private Element entry(Element entries, String key, String value) {
        Element row = template.add(entries, "tr", "", "");
        template.add(row, "td", "key", key);
        template.add(row, "td", "", value);
        return row;
    }
}
