package dev.rondo.web.dashboard.catalog;

import static dev.rondo.v1.Component.Model.MODEL_GRADUATED;
import static dev.rondo.v1.Component.Model.MODEL_PACKAGE;
import static dev.rondo.v1.Component.Model.MODEL_PER_UNIT;
import static dev.rondo.v1.Component.Model.MODEL_VOLUME;
import static dev.rondo.web.kit.view.Field.Kind.LINES;
import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.NUMBER;
import static dev.rondo.web.kit.view.Field.Kind.RATE;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import dev.rondo.v1.Component;
import dev.rondo.v1.Component.Aggregation;
import dev.rondo.v1.Plan;
import dev.rondo.v1.PricingTier;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.fragments.TaxFragments;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Part;
import dev.rondo.web.kit.view.Part.Group;
import java.util.List;
import java.util.stream.Stream;

/** The fields of a plan. */
final class PlanForm {
    private PlanForm() {}

    /** @param ownCurrency that of the plan that is edited, which may be withdrawn; empty for a new plan */
    static Form of(Form form, String ownCurrency) {
        return form.add(
                TEXT.field("name", "Name").needed().half(),
                TEXT.field("plan_code", "Code").half().hint("For the API. Made from the name if blank."),
                LINES.field("description", "Description"),
                Group.of(
                        "Price",
                        "",
                        MONEY.field("amount", "Recurring fee").needed().half().hint("Such as 29.99 or 1,299."),
                        SELECT.field("currency", "Currency")
                                .needed()
                                .half()
                                .of(Amounts.currentCurrenciesAnd(List.of(ownCurrency))),
                        MONEY.field("one_time_amount", "Setup fee").half().hint("Charged with the first cycle."),
                        NUMBER.field("trial_days", "Trial days").half(),
                        SubscriptionFragments.trialEndField()),
                Group.of(
                        "Tax",
                        "For all that the plan bills.",
                        TaxFragments.behaviorField(),
                        TaxFragments.codeField("tax_code")),
                Group.of(
                        "Billing cycle",
                        "",
                        Stream.concat(
                                        Stream.of(SubscriptionFragments.cycleFields()),
                                        Stream.of(NUMBER.field("billing_cycles", "Number of cycles")
                                                .half()
                                                .hint("Blank goes on until canceled.")))
                                .toArray(Part[]::new)),
                form.rows(
                        "components",
                        "Seats and usage",
                        "Parts of the price that depend on a quantity.",
                        "component",
                        path -> component(form, path)),
                form.rows("products", "Products", "What the plan includes.", "product", PlanForm::product),
                form.rows(
                        "pricing_tiers",
                        "Named fees",
                        "Splits the recurring and setup fees into parts, which must add up to them.",
                        "fee",
                        PlanForm::fee));
    }

    /** The fees that the server derives are left out of the form, so that they follow an edited amount. */
    static boolean hasOwnFees(Plan plan) {
        return !List.of(List.of("Recurring fee"), List.of("Recurring fee", "Setup fee"))
                .contains(plan.getPricingTiersList().stream()
                        .map(PricingTier::getName)
                        .toList());
    }

    private static List<Part> component(Form form, String path) {
        String model = path + "model";
        return List.of(
                TEXT.field(path + "code", "Component code").needed().half().hint("Such as seats or api_calls."),
                TEXT.field(path + "name", "Name on invoices").half().hint("The code if blank."),
                SELECT.field(path + "type", "Type")
                        .half()
                        .of(
                                new Option(Component.Type.TYPE_SEAT, "Seats, billed in advance", ""),
                                new Option(Component.Type.TYPE_METERED, "Usage, billed in arrears", "")),
                SELECT.field(model, "Pricing")
                        .half()
                        .of(Labels.options(MODEL_PER_UNIT, MODEL_GRADUATED, MODEL_VOLUME, MODEL_PACKAGE)),
                RATE.field(path + "unit_amount", "Unit price")
                        .needed()
                        .half()
                        .when(model, MODEL_PER_UNIT, MODEL_PACKAGE),
                NUMBER.field(path + "package_size", "Units in a package")
                        .needed()
                        .half()
                        .when(model, MODEL_PACKAGE),
                NUMBER.field(path + "included_units", "Free units").half(),
                SELECT.field(path + "aggregation", "A period counts its")
                        .half()
                        .when(path + "type", Component.Type.TYPE_METERED)
                        .of(
                                new Option(Aggregation.AGGREGATION_SUM, "Sum", ""),
                                new Option(Aggregation.AGGREGATION_MAX, "Highest reading", ""),
                                new Option(Aggregation.AGGREGATION_LAST, "Last reading", "")),
                form.rows(path + "tiers", "Tiers", "Leave the last tier's limit blank.", "tier", PlanForm::tier)
                        .when(model, List.of(MODEL_GRADUATED.name(), MODEL_VOLUME.name())));
    }

    private static List<Part> tier(String path) {
        return List.of(
                NUMBER.field(path + "up_to", "Up to").half(),
                RATE.field(path + "unit_amount", "Price for each").needed().half(),
                MONEY.field(path + "flat_amount", "Flat fee").half());
    }

    private static List<Part> product(String path) {
        return List.of(
                TEXT.field(path + "name", "Product name").needed(),
                NUMBER.field(path + "quantity", "Quantity").half(),
                TEXT.field(path + "sku", "SKU").half());
    }

    private static List<Part> fee(String path) {
        return List.of(
                TEXT.field(path + "name", "Fee name").needed(),
                MONEY.field(path + "amount", "Amount").half(),
                SELECT.field(path + "type", "Part of")
                        .half()
                        .of(
                                new Option(PricingTier.Type.TYPE_RECURRING, "The recurring fee", ""),
                                new Option(PricingTier.Type.TYPE_ONE_TIME, "The setup fee", "")));
    }
}
