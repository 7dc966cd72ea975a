package dev.rondo.app;

import dev.rondo.transfer.TransferService;

/** Wires the import of subscriptions. */
final class TransferWiring {
    private TransferWiring() {}

    static void wire(Assembly node) {
        node.services.add(
                new TransferService(node.database, node.writes, node.merchants, node.gateways, node.accounts));
    }
}
