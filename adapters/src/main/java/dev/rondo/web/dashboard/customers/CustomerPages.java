package dev.rondo.web.dashboard.customers;

import static dev.rondo.web.kit.view.Field.Kind.EMAIL;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CreateCustomerRequest;
import dev.rondo.v1.Customer;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.UpdateCustomerRequest;
import dev.rondo.web.dashboard.fragments.CustomerFragments;
import dev.rondo.web.dashboard.fragments.InvoiceFragments;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block;
import dev.rondo.web.kit.view.Block.Columns;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;

/** The list of customers, and the pages of one. */
public final class CustomerPages {
    private static final String PATH = Addresses.CUSTOMERS;
    private static final String WRITE = "customers:write";

    private CustomerPages() {}

    public static void route(Routes routes) {
        routes.add(
                PATH,
                "customers:read",
                visit -> visit.show(CustomerFragments.list(visit, new Page("Customers"), Addresses::customer)));
        routes.add(PATH + "/new", WRITE, CustomerPages::create);
        routes.add(Addresses.customer("{id}"), "customers:read", CustomerPages::show);
        routes.add(Addresses.customer("{id}/edit"), WRITE, CustomerPages::edit);
        routes.add(Addresses.customer("{id}/check-tax-id"), WRITE, BillingDetailsParts::askVies);
        PaymentMethodPages.route(routes);
    }

    static List<Subscription> subscriptions(Visit visit, String customerId) {
        return visit.rpcs
                .subscriptions()
                .listSubscriptions(ListSubscriptionsRequest.newBuilder()
                        .setCustomerId(customerId)
                        .setLimit(100)
                        .build())
                .getDataList();
    }

    private static HttpResponse show(Visit visit) {
        Customer customer = CustomerFragments.load(visit, visit.id());
        String id = customer.getId();
        List<Block> wide = new ArrayList<>();
        if (visit.can("subscriptions:read")) {
            var table = new Table(text("Plan"), text("Status"), extra("Next invoice"));
            for (Subscription subscription : subscriptions(visit, id)) {
                table.row(
                        Text.of(subscription.getPlan().getName())
                                .over(SubscriptionFragments.price(subscription))
                                .to(Addresses.subscription(subscription.getId())),
                        Labels.badge(subscription.getStatus()),
                        SubscriptionFragments.next(visit, subscription));
            }
            wide.add(new Section("Subscriptions", table.or(new Empty("No subscriptions yet."))));
        }
        wide.add(PaymentMethodPages.section(visit, id));
        if (visit.can("invoices:read")) {
            wide.add(InvoiceFragments.latest(
                    visit, ListInvoicesRequest.newBuilder().setCustomerId(id), "customer=" + id));
            wide.add(CreditPages.latest(visit, customer));
        }
        var facts = new Facts()
                .add("Contact", customer.hasCompany() ? Labels.person(customer) : "")
                .add("Email", customer.getEmail())
                .add("Phone", customer.getPhone());
        new TreeMap<>(customer.getCreditBalanceMap())
                .forEach((currency, credit) -> facts.add("Credit", Amounts.money(credit, currency)));
        List<Block> narrow = new ArrayList<>(List.of(new Section(
                "Details",
                facts.add("Created", visit.dates.day(customer.getCreatedAt())).add("Id", Text.code(id)))));
        narrow.addAll(BillingDetailsParts.section(visit, customer));
        if (customer.getMetadataCount() > 0) {
            narrow.add(CustomerFragments.metadata(customer.getMetadataMap()));
        }
        return visit.show(new Page(Labels.name(customer))
                .under("Customers", PATH)
                .offering(visit.ifAllowed(WRITE, new Link("Edit", Addresses.customer(id + "/edit"))))
                .offering(visit.ifAllowed(
                        "subscriptions:write",
                        new Link("New subscription", Addresses.SUBSCRIPTIONS + "/new?customer=" + id, true)))
                .offering(visit.ifAllowed(
                        "invoices:write", new Link("New invoice", Addresses.INVOICES + "/new?customer=" + id)))
                .offering(visit.ifAllowed(WRITE, new Link("Portal link", Addresses.customer(id + "/portal"))))
                .offering(visit.ifAllowed("invoices:read", new Link("Emails", Addresses.EMAILS + "?customer=" + id)))
                .add(new Columns(wide, narrow)));
    }

    private static HttpResponse create(Visit visit) {
        Form form = form(visit, Customer.getDefaultInstance());
        return form.serve(new Page("New customer").under("Customers", PATH), "Create customer", () -> {
            Customer created = visit.rpcs
                    .customers()
                    .createCustomer(
                            form.read(CreateCustomerRequest.newBuilder()).build());
            return visit.done(Addresses.customer(created.getId()), "Customer created.");
        });
    }

    private static HttpResponse edit(Visit visit) {
        Customer customer = CustomerFragments.load(visit, visit.id());
        Form form = form(visit, customer);
        return form.serve(
                new Page("Edit customer").under(Labels.name(customer), Addresses.customer(customer.getId())),
                "Save",
                () -> {
                    visit.rpcs
                            .customers()
                            .updateCustomer(form.read(UpdateCustomerRequest.newBuilder())
                                    .setId(customer.getId())
                                    .setUpdateMask(form.clearingBlanks())
                                    .build());
                    return visit.done(Addresses.customer(customer.getId()), "Customer saved.");
                });
    }

    private static Form form(Visit visit, Customer customer) {
        Form form = visit.form()
                .from(customer)
                .add(
                        EMAIL.field("email", "Email").needed(),
                        TEXT.field("first_name", "First name").half(),
                        TEXT.field("last_name", "Last name").half(),
                        TEXT.field("company", "Company").half().hint("Invoices are made out to it."),
                        TEXT.field("phone", "Phone").half());
        BillingDetailsParts.addFields(form, customer);
        return form;
    }
}
