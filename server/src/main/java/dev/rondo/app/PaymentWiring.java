package dev.rondo.app;

import dev.rondo.db.Database;
import dev.rondo.gateways.Gateways;

/** Wires the gateways and the audit. */
final class PaymentWiring {
    private PaymentWiring() {}

    static Gateways gateways(Config config, Database database) {
        return new Gateways(database, config.encryption(), config.realTime(), config.stripeApiBase(), config.stripeRateLimit());
    }

    static void wire(Assembly node) {}
}
