package dev.rondo.api.catalog;

import dev.rondo.billing.Cadence;
import dev.rondo.billing.Component;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.v1.PricingTier;
import dev.rondo.v1.Product;
import dev.rondo.wire.ApiException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a plan costs and includes. Stored as JSON.
 *
 * @param fees empty if they are derived from the two amounts
 */
record PlanTerms(
        String currency,
        long setupFee,
        Cadence cadence,
        int cycles,
        int trialDays,
        List<Component> components,
        List<Item> products,
        List<Fee> fees) {

    record Item(String name, int quantity, @Nullable String sku) {}

    record Fee(String name, long amount, boolean oneTime) {}

    static List<Item> items(List<Product> products) {
        return products.stream()
                .map(product -> new Item(
                        product.getName(),
                        product.hasQuantity() ? product.getQuantity() : 1,
                        Inputs.ifSet(product.hasSku(), product.getSku())))
                .toList();
    }

    /** Reads pricing tiers, which must add up to the plan's two amounts. */
    static List<Fee> fees(List<PricingTier> tiers, long amount, long setupFee) {
        List<Fee> fees = tiers.stream()
                .map(tier ->
                        new Fee(tier.getName(), tier.getAmount(), tier.getType() == PricingTier.Type.TYPE_ONE_TIME))
                .toList();
        long once = fees.stream().filter(Fee::oneTime).mapToLong(Fee::amount).sum();
        long recurring = fees.stream().mapToLong(Fee::amount).sum() - once;
        if (!fees.isEmpty() && (recurring != amount || once != setupFee)) {
            throw ApiException.invalid(
                    "pricing_tiers",
                    "add up to %d recurring and %d one-time, but amount is %d and one_time_amount is %d"
                            .formatted(recurring, once, amount, setupFee));
        }
        return fees;
    }

    List<Fee> feesOrDerived(long amount) {
        if (!fees.isEmpty()) {
            return fees;
        }
        var recurring = new Fee("Recurring fee", amount, false);
        return setupFee == 0 ? List.of(recurring) : List.of(recurring, new Fee("Setup fee", setupFee, true));
    }
}
