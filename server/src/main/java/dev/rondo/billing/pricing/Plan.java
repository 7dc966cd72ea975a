package dev.rondo.billing.pricing;

import dev.rondo.billing.tax.TaxTerms;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * A plan's terms, as a subscription keeps them.
 *
 * @param cycles how many it runs for; 0 is no limit
 */
public record Plan(
        UUID id,
        String code,
        String name,
        String currency,
        long amount,
        long setupFee,
        Cadence cadence,
        List<Component> components,
        int cycles,
        TaxTerms taxTerms) {

    public Plan {
        components = components.stream()
                .map(it -> it.metered() && !it.taxTerms().equals(taxTerms) ? it.withTaxTerms(taxTerms) : it)
                .toList();
    }

    public Optional<Component> component(String wanted) {
        return components.stream().filter(it -> it.code().equals(wanted)).findFirst();
    }

    public List<Component> meters() {
        return components.stream().filter(Component::metered).toList();
    }

    List<Component> seats() {
        return components.stream().filter(component -> !component.metered()).toList();
    }

    public Optional<Component> meter(String meter) {
        return component(meter).filter(Component::metered);
    }
}
