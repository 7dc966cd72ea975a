package dev.rondo.billing.tax;

/**
 * What a price says about tax.
 *
 * @param code chooses its rates
 * @param inclusive whether it holds its tax
 */
public record TaxTerms(String code, boolean inclusive) {
    public static final TaxTerms DEFAULT = new TaxTerms("standard", false);
}
