package dev.rondo.api.catalog;

import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.tax.TaxTerms;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Converts a plan's components to and from protos. Reading checks that each has just the fields of its pricing model.
 */
public final class Components {
    private static final EnumBridge<Component.Model, dev.rondo.v1.Component.Model> MODELS =
            new EnumBridge<>(Component.Model.class, dev.rondo.v1.Component.Model.class);
    private static final EnumBridge<Component.Aggregation, dev.rondo.v1.Component.Aggregation> AGGREGATIONS =
            new EnumBridge<>(Component.Aggregation.class, dev.rondo.v1.Component.Aggregation.class);

    private final List<FieldError> errors = new ArrayList<>();
    private final Set<String> codes = new HashSet<>();

    private Components() {}

    static List<Component> read(List<dev.rondo.v1.Component> given) {
        var reader = new Components();
        List<Component> components = IntStream.range(0, given.size())
                .mapToObj(i -> reader.component(given.get(i), "components[" + i + "]."))
                .toList();
        if (!reader.errors.isEmpty()) {
            throw ApiException.invalid(reader.errors);
        }
        return components;
    }

    public static dev.rondo.v1.Component write(Component component) {
        var view = dev.rondo.v1.Component.newBuilder()
                .setCode(component.code())
                .setType(
                        component.metered()
                                ? dev.rondo.v1.Component.Type.TYPE_METERED
                                : dev.rondo.v1.Component.Type.TYPE_SEAT)
                .setModel(MODELS.write(component.model()))
                .setIncludedUnits(component.includedUnits());
        Replies.set(view::setName, component.name());
        if (component.aggregation() != null) {
            view.setAggregation(AGGREGATIONS.write(component.aggregation()));
        }
        if (component.tiers().isEmpty()) {
            view.setUnitAmount(Inputs.decimalText(component.unitAmount()));
        }
        if (component.model() == Component.Model.PACKAGE) {
            view.setPackageSize(component.packageSize());
        }
        for (Component.Tier tier : component.tiers()) {
            var band = view.addTiersBuilder()
                    .setUnitAmount(Inputs.decimalText(tier.unitAmount()))
                    .setFlatAmount(tier.flatAmount());
            Replies.set(band::setUpTo, tier.upTo());
        }
        return view.build();
    }

    private Component component(dev.rondo.v1.Component given, String path) {
        Component.Model model = MODELS.read(given.getModel(), Component.Model.PER_UNIT);
        boolean tiered = model == Component.Model.GRADUATED || model == Component.Model.VOLUME;
        boolean metered = given.getType() == dev.rondo.v1.Component.Type.TYPE_METERED;
        expect(codes.add(given.getCode()), path + "code", "is used by another component");
        expectIf(tiered, given.getTiersCount() > 0, path + "tiers", model);
        expectIf(!tiered, given.hasUnitAmount(), path + "unit_amount", model);
        expectIf(model == Component.Model.PACKAGE, given.hasPackageSize(), path + "package_size", model);
        expect(metered || given.getAggregationValue() == 0, path + "aggregation", "is only for metered components");
        return new Component(
                given.getCode(),
                metered ? AGGREGATIONS.read(given.getAggregation(), Component.Aggregation.SUM) : null,
                model,
                rate(given.getUnitAmount(), path),
                given.getIncludedUnits(),
                given.getPackageSize(),
                tiers(given.getTiersList(), path),
                Inputs.ifSet(given.hasName(), given.getName()),
                TaxTerms.DEFAULT);
    }

    private List<Component.Tier> tiers(List<dev.rondo.v1.Component.Tier> given, String componentPath) {
        List<Component.Tier> tiers = new ArrayList<>();
        for (int i = 0; i < given.size(); i++) {
            var tier = given.get(i);
            String path = componentPath + "tiers[" + i + "].";
            if (i == given.size() - 1) {
                expect(
                        !tier.hasUpTo(),
                        path + "up_to",
                        "must be null on the last tier, so that every quantity has a price");
            } else {
                expect(
                        tier.getUpTo() > (i == 0 ? 0 : given.get(i - 1).getUpTo()),
                        path + "up_to",
                        "must be above the previous tier's");
            }
            tiers.add(new Component.Tier(
                    Inputs.ifSet(tier.hasUpTo(), tier.getUpTo()),
                    rate(tier.getUnitAmount(), path),
                    tier.getFlatAmount()));
        }
        return List.copyOf(tiers);
    }

    private BigDecimal rate(String text, String path) {
        BigDecimal rate = text.isEmpty() ? BigDecimal.ZERO : Inputs.decimal(text);
        expect(
                rate.compareTo(BigDecimal.valueOf(Money.MAX)) <= 0,
                path + "unit_amount",
                "must be at most " + Money.MAX);
        return rate;
    }

    private void expectIf(boolean needed, boolean present, String field, Component.Model model) {
        expect(
                needed == present,
                field,
                (needed ? "is required for" : "is not used by") + " the model " + EnumWords.word(model));
    }

    private void expect(boolean holds, String field, String message) {
        if (!holds) {
            errors.add(new FieldError(field, "invalid_value", message));
        }
    }
}
