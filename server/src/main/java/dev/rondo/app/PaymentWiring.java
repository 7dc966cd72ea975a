package dev.rondo.app;

import dev.rondo.audit.AuditService;
import dev.rondo.audit.Settlements;
import dev.rondo.db.Database;
import dev.rondo.engine.Charger;
import dev.rondo.gateways.Gateways;
import java.time.InstantSource;

/** Wires the gateways and the audit. */
final class PaymentWiring {
    private PaymentWiring() {}

    static Gateways gateways(Config config, Database database) {
        return new Gateways(
                database, config.encryption(), config.realTime(), config.stripeApiBase(), config.stripeRateLimit());
    }

    static void wire(Assembly node) {
        InstantSource realTime = node.config.realTime();
        var charger = new Charger(node.database, node.accounts, node.gateways, realTime);
        var settlements = new Settlements(node.accounts, charger, realTime);
        node.services.add(new AuditService(node.database, node.writes, node.merchants, node.gateways, settlements));
    }
}
