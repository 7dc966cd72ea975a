package dev.rondo.app;

/** Wires the dashboard. */
final class DashboardWiring {
    private DashboardWiring() {}

    static void wire(Assembly node) {}
}
