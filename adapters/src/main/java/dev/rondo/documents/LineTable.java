package dev.rondo.documents;

import dev.rondo.documents.content.Content;
import dev.rondo.documents.content.Item;
import dev.rondo.documents.content.Language;
import dev.rondo.v1.InvoiceLine;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.w3c.dom.Element;

/** The table of a document's lines. Its amounts are all with tax or all without, so that the column adds up. */
final class LineTable {
    private final Template template;
    private final Content content;
    private final Language language;
    private final boolean withTax;
    private final boolean quantities;
    private final boolean rates;

    LineTable(Template template, Content content) {
        this.template = template;
        this.content = content;
        this.language = content.language();
        this.withTax = withTax(content);
        this.quantities = !content.creditNote();
        this.rates = content.items().stream().map(Item::taxes).distinct().count() > 1;
    }

    /** Prices are printed with their tax only if the buyer was quoted them that way, and pays just that. */
    static boolean withTax(Content content) {
        return content.items().stream().anyMatch(Item::inclusive)
                && content.items().stream()
                        .allMatch(item -> item.taxes().isEmpty()
                                || (item.inclusive()
                                        && item.taxes().stream()
                                                .allMatch(
                                                        tax -> Set.of("S", "Z").contains(tax.getCategory()))));
    }

    void fill() {
        Element head = template.slot("columns");
        template.add(head, "th", "", language.say("description"));
        if (quantities) {
            template.add(head, "th", "number quantity", language.say("quantity"));
            template.add(head, "th", "number money", language.say("unit_price"));
        }
        if (rates) {
            List<String> kinds =
                    content.taxes().stream().map(content::taxKind).distinct().toList();
            boolean brief = kinds.size() == 1 && kinds.get(0).length() <= 6;
            template.add(head, "th", "number rate", brief ? kinds.get(0) : language.say("tax"));
        }
        String taxed = withTax ? "amount.gross" : "amount.net";
        template.add(head, "th", "number money", language.say(content.taxes().isEmpty() ? "amount" : taxed));
        content.items().forEach(this::line);
    }

    private void line(Item item) {
        long discount = withTax ? item.line().getDiscountAmount() : item.netDiscount();
        long net = item.net() + item.netDiscount();
        long amount = withTax ? item.line().getAmount() : net;
        Element row = template.add(template.slot("lines"), "tr", discount == 0 ? "" : "continued", "");
        cell(
                row,
                "",
                item.name(),
                item.period().map(days -> days.text(language)).orElse(""));
        if (quantities) {
            cell(
                    row,
                    "number",
                    item.line().getQuantity().isEmpty() ? "" : language.number(item.quantity()),
                    item.freeQuantity().signum() == 0
                            ? ""
                            : language.say("free", language.number(item.freeQuantity())));
            cell(
                    row,
                    "number",
                    unitPrice(item, amount).orElse(""),
                    amount == net
                            ? ""
                            : unitPrice(item, net)
                                    .map(price -> language.say("net", price))
                                    .orElse(""));
        }
        if (rates) {
            String rate = item.taxes().stream()
                    .map(tax -> language.percentage(Content.percentage(tax)))
                    .collect(Collectors.joining(" + "));
            cell(row, "number", rate.isEmpty() ? "–" : rate, "");
        }
        cell(row, "number", content.money(amount), "");
        if (discount != 0) {
            Element under = template.add(template.slot("lines"), "tr", "discount", "");
            template.add(under, "td", "", item.discountName(language))
                    .setAttribute(
                            "colspan", Integer.toString(row.getChildNodes().getLength() - 1));
            template.add(under, "td", "number", content.money(-discount));
        }
    }

    /** Of the units that were charged for. The line's own is spread over the free ones too, and may hold tax. */
    private Optional<String> unitPrice(Item item, long amount) {
        InvoiceLine line = item.line();
        BigDecimal charged = item.chargedQuantity();
        if (!line.hasUnitAmount() || charged.signum() <= 0) {
            return Optional.empty();
        }
        if (amount != line.getAmount() || item.freeQuantity().signum() > 0) {
            line = line.toBuilder()
                    .clearType()
                    .setAmount(amount)
                    .setQuantity(charged.toPlainString())
                    .setUnitAmount(BigDecimal.valueOf(amount)
                            .divide(charged, 8, RoundingMode.HALF_UP)
                            .toPlainString())
                    .build();
        }
        return UnitPrices.of(line).map(price -> language.money(price, content.currency()));
    }

    private void cell(Element row, String style, String text, String note) {
        template.addLines(template.add(row, "td", style, text), "note", List.of(note));
    }
}
