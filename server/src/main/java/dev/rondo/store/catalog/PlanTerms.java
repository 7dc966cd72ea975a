package dev.rondo.store.catalog;

import dev.rondo.billing.Cadence;
import dev.rondo.billing.Component;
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
        List<Component> components,
        List<Item> products,
        List<Fee> fees) {

    public record Item(String name, int quantity, @Nullable String sku) {}

    public record Fee(String name, long amount, boolean oneTime) {}

    public List<Fee> feesOrDerived(long amount) {
        if (!fees.isEmpty()) {
            return fees;
        }
        var recurring = new Fee("Recurring fee", amount, false);
        return setupFee == 0 ? List.of(recurring) : List.of(recurring, new Fee("Setup fee", setupFee, true));
    }
}
