package dev.rondo.store.catalog;

import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.tax.TaxTerms;
import dev.rondo.store.forms.Form;
import dev.rondo.store.forms.FormReader;
import dev.rondo.store.forms.FormWriter;
import dev.rondo.store.forms.PricingForms;
import dev.rondo.store.forms.TaxForms;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a plan costs and includes, beside its recurring amount. Stored as JSON.
 *
 * @param cycles how many cycles a subscription runs for; 0 is no limit
 * @param fees the breakdown that the merchant gave; empty if it is derived from the amount and the setup fee
 */
public record PlanTerms(
        String currency,
        long setupFee,
        Cadence cadence,
        int cycles,
        int trialDays,
        boolean trialCancelsWithoutCard,
        TaxTerms taxTerms,
        List<Component> components,
        List<Item> products,
        List<Fee> fees) {

    public record Item(String name, int quantity, @Nullable String sku) {}

    public record Fee(String name, long amount, boolean oneTime) {}

    static final Form<PlanTerms> FORM = new Form<>("plan", 1, PlanTerms::write, PlanTerms::read);

    public List<Fee> feesOrDerived(long amount) {
        if (!fees.isEmpty()) {
            return fees;
        }
        var recurring = new Fee("Recurring fee", amount, false);
        return setupFee == 0 ? List.of(recurring) : List.of(recurring, new Fee("Setup fee", setupFee, true));
    }

    private static void write(FormWriter out, PlanTerms terms) {
        out.text("currency", terms.currency)
                .number("setupFee", terms.setupFee)
                .object("cadence", terms.cadence, PricingForms::write)
                .number("cycles", terms.cycles)
                .number("trialDays", terms.trialDays)
                .flag("trialCancelsWithoutCard", terms.trialCancelsWithoutCard)
                .inline(terms.taxTerms, TaxForms::write)
                .objects("components", terms.components, PricingForms::write)
                .objects(
                        "products",
                        terms.products,
                        (item, it) -> item.text("name", it.name)
                                .number("quantity", it.quantity)
                                .text("sku", it.sku))
                .objects(
                        "fees",
                        terms.fees,
                        (fee, it) -> fee.text("name", it.name)
                                .number("amount", it.amount)
                                .flag("oneTime", it.oneTime));
    }

    private static PlanTerms read(FormReader in) {
        return new PlanTerms(
                in.text("currency"),
                in.number("setupFee"),
                in.object("cadence", PricingForms::cadence),
                in.count("cycles"),
                in.count("trialDays"),
                in.flag("trialCancelsWithoutCard"),
                TaxForms.terms(in),
                in.objects("components", PricingForms::component),
                in.objects(
                        "products",
                        item -> new Item(item.text("name"), item.count("quantity"), item.optional("sku", item::text))),
                in.objects("fees", fee -> new Fee(fee.text("name"), fee.number("amount"), fee.flag("oneTime"))));
    }
}
