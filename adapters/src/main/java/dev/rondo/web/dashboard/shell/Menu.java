package dev.rondo.web.dashboard.shell;

import dev.rondo.v1.Identity;
import dev.rondo.web.kit.view.Link;
import java.util.List;

/** The links at the side of every page. */
final class Menu {
    private record Item(String name, String address, String scope) {}

    private static final Item CLOCK = new Item("Clock", Addresses.ROOT + "/clock", "settings:read");
    private static final List<List<Item>> GROUPS = List.of(
            List.of(
                    new Item("Overview", Addresses.ROOT, "subscriptions:read"),
                    new Item("Needs attention", Addresses.ATTENTION, "invoices:read"),
                    new Item("Subscriptions", Addresses.SUBSCRIPTIONS, "subscriptions:read"),
                    new Item("Customers", Addresses.CUSTOMERS, "customers:read"),
                    new Item("Emails", Addresses.EMAILS, "customers:read")),
            List.of(
                    new Item("Invoices", Addresses.INVOICES, "invoices:read"),
                    new Item("Credit notes", Addresses.CREDIT_NOTES, "invoices:read"),
                    new Item("Journal", Addresses.JOURNAL, "invoices:read"),
                    new Item("Tax report", Addresses.TAX_REPORT, "invoices:read")),
            List.of(
                    new Item("Plans", Addresses.PLANS, "catalog:read"),
                    new Item("Payment links", Addresses.PAYMENT_LINKS, "catalog:read"),
                    new Item("Coupons", Addresses.ROOT + "/coupons", "catalog:read"),
                    new Item("Shipping", Addresses.ROOT + "/shipping", "catalog:read"),
                    new Item("Tax rates", Addresses.TAX_RATES, "catalog:read")),
            List.of(
                    new Item("Events", Addresses.EVENTS, "events:read"),
                    new Item("Webhooks", Addresses.ROOT + "/webhooks", "webhooks:read"),
                    new Item("Keys", Addresses.ROOT + "/keys", "keys:read")),
            List.of(
                    new Item("Import", Addresses.IMPORT, "subscriptions:write"),
                    new Item("Settings", Addresses.SETTINGS, "settings:read"),
                    CLOCK));

    private Menu() {}

    /** The sections that the key's scopes reach, with the one that holds the page at {@code path} marked. */
    static List<List<Link>> of(Identity identity, String path) {
        return GROUPS.stream()
                .map(group -> group.stream()
                        .filter(item -> identity.getScopesList().contains(item.scope()))
                        .filter(item -> !(item.equals(CLOCK) && identity.getLivemode()))
                        .map(item -> new Link(item.name(), item.address(), holds(item.address(), path)))
                        .toList())
                .filter(group -> !group.isEmpty())
                .toList();
    }

    private static boolean holds(String section, String path) {
        return section.equals(Addresses.ROOT) ? path.equals(section) : path.startsWith(section);
    }
}
