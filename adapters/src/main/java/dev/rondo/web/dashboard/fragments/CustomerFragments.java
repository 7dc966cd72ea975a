package dev.rondo.web.dashboard.fragments;

import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.text;

import dev.rondo.v1.Customer;
import dev.rondo.v1.GetCustomerRequest;
import dev.rondo.v1.ListCustomersRequest;
import dev.rondo.v1.ListCustomersResponse;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.wire.Ids;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.UnaryOperator;

/** Customers and their cards as the pages of several subjects show them. */
public final class CustomerFragments {
    private CustomerFragments() {}

    /** Fills the page with a searchable list of customers. {@code address} gives each row's link from its id. */
    public static Page list(Visit visit, Page page, UnaryOperator<String> address) {
        Optional<UUID> id = Ids.parse(visit.request.query("q"));
        var found = id.isPresent()
                ? ListCustomersResponse.newBuilder()
                        .addData(load(visit, id.get().toString()))
                        .build()
                : visit.rpcs
                        .customers()
                        .listCustomers(Lists.page(visit, ListCustomersRequest.newBuilder())
                                .setSearch(visit.request.query("q"))
                                .build());
        var table = new Table(text("Customer"), text("Payment method"), extra("Created"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        for (Customer customer : found.getDataList()) {
            table.row(
                    Labels.customer(customer).to(address.apply(customer.getId())),
                    customer.hasDefaultPaymentMethodId() ? "On file" : "None",
                    visit.dates.day(customer.getCreatedAt()));
        }
        List<Link> create =
                visit.ifAllowed("customers:write", new Link("New customer", Addresses.CUSTOMERS + "/new", true));
        return page.offering(create)
                .add(Lists.search(visit, "Search by name, email or id"))
                .add(table.or(Lists.empty(
                        visit,
                        new Empty(
                                "No customers yet",
                                "Add a customer, and you can subscribe them to a plan or send them an invoice.",
                                create))));
    }

    public static Section metadata(Map<String, String> metadata) {
        var facts = new Facts();
        new TreeMap<>(metadata).forEach(facts::add);
        return new Section("Metadata", facts);
    }

    public static Customer load(Visit visit, String id) {
        return visit.rpcs
                .customers()
                .getCustomer(GetCustomerRequest.newBuilder().setId(id).build());
    }
}
