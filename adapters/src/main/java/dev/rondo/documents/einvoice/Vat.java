package dev.rondo.documents.einvoice;

import dev.rondo.documents.content.Content;
import dev.rondo.v1.Tax;
import java.math.BigDecimal;

/** A category and a rate, by which EN 16931 groups lines. */
record Vat(String category, BigDecimal percentage) {
    static final Vat OUT_OF_SCOPE = new Vat("O", BigDecimal.ZERO);
    static final Vat EXEMPT = new Vat("E", BigDecimal.ZERO);

    Vat {
        percentage = percentage.stripTrailingZeros();
    }

    /** The standard category must have a rate above 0. */
    static Vat of(Tax tax) {
        BigDecimal percentage = Content.percentage(tax);
        return new Vat(tax.getCategory().equals("S") && percentage.signum() == 0 ? "Z" : tax.getCategory(), percentage);
    }

    /** From the VATEX list; empty where the category has no code of its own. */
    String exemptionCode() {
        return switch (category) {
            case "AE", "G", "O" -> "VATEX-EU-" + category;
            default -> "";
        };
    }
}
