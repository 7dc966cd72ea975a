package dev.rondo.api.catalog;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.tax.TaxTerms;
import dev.rondo.v1.TaxBehavior;
import org.jspecify.annotations.Nullable;

/** The fields {@code tax_code} and {@code tax_behavior}. */
public final class TaxTermsFields {
    private TaxTermsFields() {}

    /** What the request leaves out is as in {@code otherwise}. */
    public static TaxTerms read(@Nullable String code, TaxBehavior behavior, TaxTerms otherwise) {
        return new TaxTerms(
                requireNonNullElse(code, otherwise.code()),
                behavior == TaxBehavior.TAX_BEHAVIOR_UNSPECIFIED ? otherwise.inclusive() : behavior == behavior(true));
    }

    public static TaxBehavior behavior(boolean inclusive) {
        return inclusive ? TaxBehavior.TAX_BEHAVIOR_INCLUSIVE : TaxBehavior.TAX_BEHAVIOR_EXCLUSIVE;
    }
}
