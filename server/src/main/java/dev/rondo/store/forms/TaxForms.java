package dev.rondo.store.forms;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.tax.Conversion;
import dev.rondo.billing.tax.Rate;
import dev.rondo.billing.tax.Tax;
import dev.rondo.billing.tax.TaxTerms;
import dev.rondo.billing.tax.Taxation;

/** Rates and taxes as JSON. The audit and the tax report read a document's taxes too. */
public final class TaxForms {
    private TaxForms() {}

    /** Among the fields of what has them. */
    public static void write(FormWriter out, TaxTerms terms) {
        out.text("taxCode", terms.code().equals(TaxTerms.DEFAULT.code()) ? null : terms.code())
                .flag("taxInclusive", terms.inclusive());
    }

    public static TaxTerms terms(FormReader in) {
        return new TaxTerms(
                requireNonNullElse(in.optional("taxCode", in::text), TaxTerms.DEFAULT.code()), in.flag("taxInclusive"));
    }

    /** Among the fields of its line. */
    static void write(FormWriter out, Taxation taxation) {
        out.objects("rates", taxation.rates(), TaxForms::write).decimalUnlessZero("included", taxation.included());
    }

    static Taxation taxation(FormReader in) {
        return new Taxation(in.objects("rates", TaxForms::rate), in.decimalOrZero("included"));
    }

    static void write(FormWriter out, Tax tax) {
        write(out.number("taxable", tax.taxable()).number("amount", tax.amount()), tax.rate());
    }

    static Tax tax(FormReader in) {
        return new Tax(rate(in), in.number("taxable"), in.number("amount"));
    }

    static void write(FormWriter out, Conversion conversion) {
        out.text("currency", conversion.currency()).decimal("rate", conversion.rate());
    }

    static Conversion conversion(FormReader in) {
        return new Conversion(in.text("currency"), in.decimal("rate"));
    }

    private static void write(FormWriter out, Rate rate) {
        out.text("name", rate.name())
                .decimal("percentage", rate.percentage())
                .word("category", rate.category(), Vocabularies.TAX_CATEGORIES)
                .text("reason", rate.reason())
                .text("country", rate.country())
                .text("state", rate.state());
    }

    private static Rate rate(FormReader in) {
        return new Rate(
                in.text("name"),
                in.decimal("percentage"),
                in.word("category", Vocabularies.TAX_CATEGORIES),
                in.optional("reason", in::text),
                in.optional("country", in::text),
                in.optional("state", in::text));
    }
}
