package dev.rondo.billing.pricing;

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
        int cycles) {

    public List<Component> meters() {
        return components.stream().filter(Component::metered).toList();
    }

    List<Component> seats() {
        return components.stream().filter(component -> !component.metered()).toList();
    }

    public Optional<Component> meter(String meter) {
        return meters().stream()
                .filter(component -> component.code().equals(meter))
                .findFirst();
    }
}
