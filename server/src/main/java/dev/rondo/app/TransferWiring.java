package dev.rondo.app;

/** Wires import and export. */
final class TransferWiring {
    private TransferWiring() {}

    static void wire(Assembly node) {}
}
