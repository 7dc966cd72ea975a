package dev.rondo.documents.einvoice;

import dev.rondo.documents.content.Content;
import dev.rondo.documents.content.Item;
import dev.rondo.documents.content.Language;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.wire.Currencies;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A document's lines and totals by the arithmetic of EN 16931: net only, in major units with two decimals, and with tax
 * as net times rate. Where the document's own tax differs from that, as an inclusive price's can by a cent, the
 * difference is the {@link #rounding}, so that the buyer is asked for exactly the document's total.
 */
final class Amounts {
    private static final int MOST_PRICE_DECIMALS = 10;
    private static final BigDecimal ZERO = new BigDecimal("0.00");

    /** {@code quantity} times {@code price}, less {@code discount}, is {@code net}. No price is negative. */
    record Line(
            String id,
            Item item,
            Vat vat,
            BigDecimal quantity,
            BigDecimal price,
            BigDecimal discount,
            BigDecimal net,
            String note) {}

    /** All lines of one category and rate. */
    record Group(Vat vat, BigDecimal net, BigDecimal tax, String exemption) {}

    private final Content content;
    private final boolean outOfScope;
    private final List<Line> lines = new ArrayList<>();
    private final List<Group> groups = new ArrayList<>();

    Amounts(Content content) {
        this.content = content;
        this.outOfScope = outOfScope(content);
        Map<Vat, List<Line>> byVat = new LinkedHashMap<>();
        for (Item item : content.items()) {
            Line line = line(Integer.toString(lines.size() + 1), item);
            lines.add(line);
            byVat.computeIfAbsent(line.vat(), vat -> new ArrayList<>()).add(line);
        }
        byVat.forEach((vat, its) -> groups.add(group(vat, its)));
    }

    /** Whether no line is subject to tax. Such a document may carry no VAT id. */
    static boolean outOfScope(Content content) {
        return content.items().stream().allMatch(Amounts::untaxed);
    }

    List<Line> lines() {
        return lines;
    }

    List<Group> groups() {
        return groups;
    }

    BigDecimal net() {
        return groups.stream().map(Group::net).reduce(ZERO, BigDecimal::add);
    }

    BigDecimal tax() {
        return groups.stream().map(Group::tax).reduce(ZERO, BigDecimal::add);
    }

    BigDecimal gross() {
        return net().add(tax());
    }

    BigDecimal rounding() {
        return major(content.total()).subtract(gross());
    }

    /** Empty if the seller has no other currency for its tax. */
    String taxCurrency() {
        return content.convertedTax()
                .map(it -> it.getCurrency().toUpperCase(Locale.ROOT))
                .filter(it -> !it.equals(content.currency()))
                .orElse("");
    }

    /** In the {@link #taxCurrency}. */
    BigDecimal convertedTax() {
        return content.convertedTax()
                .map(it -> Currencies.major(it.getAmount(), it.getCurrency()).setScale(2, RoundingMode.HALF_UP))
                .orElse(ZERO);
    }

    BigDecimal major(long minor) {
        return Currencies.major(minor, content.currency()).setScale(2, RoundingMode.UNNECESSARY);
    }

    private Line line(String id, Item item) {
        // The discount of a credit would be a negative allowance, so it stays within the line's price.
        BigDecimal discount = major(item.net() < 0 ? 0 : Math.max(0, item.netDiscount()));
        BigDecimal net = major(item.net());
        BigDecimal amount = net.add(discount).abs();
        Optional<BigDecimal> price = unitPrice(amount, item.chargedQuantity());
        BigDecimal quantity = price.isPresent() ? item.chargedQuantity().stripTrailingZeros() : BigDecimal.ONE;
        return new Line(
                id,
                item,
                vat(item),
                net.signum() < 0 ? quantity.negate() : quantity,
                price.orElse(amount),
                discount,
                net,
                note(item, quantity));
    }

    /** "Out of scope" can't stand beside another category, so there an untaxed line is exempt, with its reason. */
    private Vat vat(Item item) {
        if (untaxed(item)) {
            return outOfScope ? Vat.OUT_OF_SCOPE : Vat.EXEMPT;
        }
        return Vat.of(item.taxes().get(0));
    }

    /** Gives the line's real quantity, where another is billed. */
    private String note(Item item, BigDecimal billed) {
        Language language = content.language();
        String quantity = language.say("quantity.in_all", language.number(item.quantity()));
        if (item.freeQuantity().signum() > 0) {
            return quantity + " (" + language.say("free", language.number(item.freeQuantity())) + ")";
        }
        return item.line().getQuantity().isEmpty() || item.quantity().compareTo(billed) == 0 ? "" : quantity;
    }

    private Group group(Vat vat, List<Line> its) {
        BigDecimal net = its.stream().map(Line::net).reduce(ZERO, BigDecimal::add);
        return new Group(
                vat,
                net,
                net.multiply(vat.percentage()).movePointLeft(2).setScale(2, RoundingMode.HALF_UP),
                its.stream().map(line -> exemption(line.item())).distinct().collect(Collectors.joining(" ")));
    }

    private String exemption(Item item) {
        if (item.taxes().isEmpty()) {
            return content.language()
                    .say(item.line().getType() == InvoiceLine.Type.TYPE_CARRIED ? "exemption.carried" : "exemption.O");
        }
        return content.exemption(item.taxes().get(0));
    }

    /** The shortest price that gives the amount again; empty if there is none. */
    private static Optional<BigDecimal> unitPrice(BigDecimal amount, BigDecimal quantity) {
        if (quantity.signum() <= 0) {
            return Optional.empty();
        }
        return IntStream.rangeClosed(2, MOST_PRICE_DECIMALS)
                .mapToObj(decimals -> amount.divide(quantity, decimals, RoundingMode.HALF_UP))
                .filter(price -> price.multiply(quantity)
                                .setScale(2, RoundingMode.HALF_UP)
                                .compareTo(amount)
                        == 0)
                .findFirst();
    }

    private static boolean untaxed(Item item) {
        return item.taxes().stream().allMatch(tax -> tax.getCategory().equals("O"));
    }
}
