package dev.rondo.dashboard;

import static dev.rondo.dashboard.view.Field.Kind.CHECKBOX;
import static dev.rondo.dashboard.view.Field.Kind.EMAIL;
import static dev.rondo.dashboard.view.Field.Kind.SELECT;
import static dev.rondo.dashboard.view.Field.Kind.TEXT;
import static dev.rondo.dashboard.view.Table.Column.extra;
import static dev.rondo.dashboard.view.Table.Column.number;
import static dev.rondo.dashboard.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.dashboard.view.Block;
import dev.rondo.dashboard.view.Block.Columns;
import dev.rondo.dashboard.view.Block.Empty;
import dev.rondo.dashboard.view.Block.Section;
import dev.rondo.dashboard.view.Facts;
import dev.rondo.dashboard.view.Field;
import dev.rondo.dashboard.view.Field.Option;
import dev.rondo.dashboard.view.Link;
import dev.rondo.dashboard.view.Page;
import dev.rondo.dashboard.view.Table;
import dev.rondo.dashboard.view.Text;
import dev.rondo.dashboard.view.Tone;
import dev.rondo.v1.CreateCustomerRequest;
import dev.rondo.v1.CreatePaymentMethodRequest;
import dev.rondo.v1.Customer;
import dev.rondo.v1.GetCustomerRequest;
import dev.rondo.v1.ListCustomersRequest;
import dev.rondo.v1.ListCustomersResponse;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.ListPaymentMethodsRequest;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.PaymentMethod;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.UpdateCustomerRequest;
import dev.rondo.wire.Ids;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.UnaryOperator;

/** Customers and their payment methods. */
final class CustomerPages {
    static final String PATH = Dashboard.ROOT + "/customers";
    private static final String WRITE = "customers:write";

    private CustomerPages() {}

    static void route(Routes routes) {
        routes.add(
                PATH, "customers:read", visit -> visit.show(list(visit, new Page("Customers"), CustomerPages::path)));
        routes.add(PATH + "/new", WRITE, CustomerPages::create);
        routes.add(path("{id}"), "customers:read", CustomerPages::show);
        routes.add(path("{id}/edit"), WRITE, CustomerPages::edit);
        routes.add(path("{id}/payment-method"), WRITE, CustomerPages::addCard);
    }

    static String path(String id) {
        return PATH + "/" + id;
    }

    /** @param address where a customer's row leads */
    static Page list(Visit visit, Page page, UnaryOperator<String> address) {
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
        List<Link> create = visit.ifAllowed(WRITE, new Link("New customer", PATH + "/new", true));
        return page.offering(create)
                .add(Lists.search(visit, "Search by name, email or id"))
                .add(table.or(Lists.empty(
                        visit,
                        new Empty(
                                "No customers yet",
                                "Add a customer and a payment method, and you can subscribe them to a plan.",
                                create))));
    }

    static Field cardChoice(Visit visit, String customerId) {
        return SELECT.field("payment_method_id", "Payment method")
                .hint("Add another on the customer's page.")
                .of(cards(visit, customerId).stream()
                        .map(card -> new Option(card.getId(), Labels.card(card.getCardBrand(), card.getCardLastFour())))
                        .toList());
    }

    static Section metadata(Map<String, String> metadata) {
        var facts = new Facts();
        new TreeMap<>(metadata).forEach(facts::add);
        return new Section("Metadata", facts);
    }

    private static HttpResponse show(Visit visit) {
        Customer customer = load(visit, visit.id());
        String id = customer.getId();
        List<Block> wide = new ArrayList<>();
        if (visit.can("subscriptions:read")) {
            var table = new Table(text("Plan"), text("Status"), extra("Next invoice"));
            for (Subscription subscription : visit.rpcs
                    .subscriptions()
                    .listSubscriptions(ListSubscriptionsRequest.newBuilder()
                            .setCustomerId(id)
                            .setLimit(100)
                            .build())
                    .getDataList()) {
                table.row(
                        Text.of(subscription.getPlan().getName())
                                .over(SubscriptionPages.price(subscription))
                                .to(SubscriptionPages.path(subscription.getId())),
                        Labels.badge(subscription.getStatus()),
                        SubscriptionPages.next(visit, subscription));
            }
            wide.add(new Section("Subscriptions", table.or(new Empty("No subscriptions yet."))));
        }
        var cards = new Table(text("Card"), extra("Added"), number(""));
        for (PaymentMethod card : cards(visit, id)) {
            cards.row(
                    Labels.card(card.getCardBrand(), card.getCardLastFour()),
                    visit.dates.day(card.getCreatedAt()),
                    card.getIsDefault() ? Text.badge("Default", Tone.INFO) : "");
        }
        wide.add(new Section(
                "Payment methods",
                visit.ifAllowed(WRITE, new Link("Add payment method", path(id + "/payment-method"))),
                cards.or(new Empty("Add a payment method before you subscribe this customer."))));
        if (visit.can("invoices:read")) {
            wide.add(InvoicePages.latest(visit, ListInvoicesRequest.newBuilder().setCustomerId(id), "customer=" + id));
        }
        var facts = new Facts().add("Email", customer.getEmail()).add("Phone", customer.getPhone());
        new TreeMap<>(customer.getCreditBalanceMap())
                .forEach((currency, credit) -> facts.add("Credit", Amounts.money(credit, currency)));
        List<Block> narrow = new ArrayList<>(List.of(new Section(
                "Details",
                facts.add("Created", visit.dates.day(customer.getCreatedAt())).add("Id", Text.code(id)))));
        if (customer.getMetadataCount() > 0) {
            narrow.add(metadata(customer.getMetadataMap()));
        }
        return visit.show(new Page(Labels.name(customer))
                .under("Customers", PATH)
                .offering(visit.ifAllowed(WRITE, new Link("Edit", path(id + "/edit"))))
                .offering(visit.ifAllowed(
                        "subscriptions:write",
                        new Link("New subscription", SubscriptionPages.PATH + "/new?customer=" + id, true)))
                .add(new Columns(wide, narrow)));
    }

    private static HttpResponse create(Visit visit) {
        Form form = form(visit);
        return form.serve(new Page("New customer").under("Customers", PATH), "Create customer", () -> {
            Customer created = visit.rpcs
                    .customers()
                    .createCustomer(
                            form.read(CreateCustomerRequest.newBuilder()).build());
            return visit.done(path(created.getId()), "Customer created.");
        });
    }

    private static HttpResponse edit(Visit visit) {
        Customer customer = load(visit, visit.id());
        Form form = form(visit).from(customer);
        return form.serve(
                new Page("Edit customer").under(Labels.name(customer), path(customer.getId())), "Save", () -> {
                    visit.rpcs
                            .customers()
                            .updateCustomer(form.read(UpdateCustomerRequest.newBuilder())
                                    .setId(customer.getId())
                                    .setUpdateMask(Form.clearing("first_name", "last_name", "phone"))
                                    .build());
                    return visit.done(path(customer.getId()), "Customer saved.");
                });
    }

    private static HttpResponse addCard(Visit visit) {
        Customer customer = load(visit, visit.id());
        Form form = visit.form()
                .preset("set_as_default", "true")
                .add(
                        TEXT.field("billing_id", "Gateway token")
                                .needed()
                                .hint(
                                        "Never a card number."
                                                + (visit.identity.getLivemode()
                                                        ? ""
                                                        : " With the test gateway, card_visa pays and card_visa_declined does not.")),
                        TEXT.field("gateway_customer_id", "Customer's id at the gateway")
                                .hint("Stripe needs it."),
                        CHECKBOX.field("set_as_default", "Make it the default"),
                        CHECKBOX.field("update_subscriptions", "Move this customer's subscriptions to it"));
        return form.serve(
                new Page("Add payment method").under(Labels.name(customer), path(customer.getId())),
                "Add payment method",
                () -> {
                    visit.rpcs
                            .customers()
                            .createPaymentMethod(form.read(CreatePaymentMethodRequest.newBuilder())
                                    .setCustomerId(customer.getId())
                                    .build());
                    return visit.done(path(customer.getId()), "Payment method added.");
                });
    }

    private static Form form(Visit visit) {
        return visit.form()
                .add(
                        EMAIL.field("email", "Email").needed(),
                        TEXT.field("first_name", "First name").half(),
                        TEXT.field("last_name", "Last name").half(),
                        TEXT.field("phone", "Phone").half());
    }

    private static Customer load(Visit visit, String id) {
        return visit.rpcs
                .customers()
                .getCustomer(GetCustomerRequest.newBuilder().setId(id).build());
    }

    private static List<PaymentMethod> cards(Visit visit, String customerId) {
        return visit.rpcs
                .customers()
                .listPaymentMethods(ListPaymentMethodsRequest.newBuilder()
                        .setCustomerId(customerId)
                        .setLimit(100)
                        .build())
                .getDataList();
    }
}
