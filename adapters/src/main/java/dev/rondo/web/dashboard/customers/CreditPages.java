package dev.rondo.web.dashboard.customers;

import static dev.rondo.web.kit.view.Field.Kind.DATE;
import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CreateCreditRequest;
import dev.rondo.v1.CreditMovement;
import dev.rondo.v1.Customer;
import dev.rondo.v1.ListCreditsRequest;
import dev.rondo.web.dashboard.fragments.CollectionFields;
import dev.rondo.web.dashboard.fragments.CustomerFragments;
import dev.rondo.web.dashboard.fragments.InvoiceFragments;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Block.Stats;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Field;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A customer's credit: its balance and history, and granting, selling and taking it back. */
public final class CreditPages {
    private static final String WRITE = "invoices:write";
    private static final int LATEST = 5;

    private CreditPages() {}

    public static void route(Routes routes) {
        routes.add(path("{id}"), "invoices:read", CreditPages::history);
        routes.add(path("{id}") + "/grant", WRITE, CreditPages::grant);
        routes.add(path("{id}") + "/sell", WRITE, CreditPages::sell);
        routes.add(path("{id}") + "/take-back", WRITE, CreditPages::takeBack);
    }

    /** The last few movements, for the customer's page. */
    static Section latest(Visit visit, Customer customer) {
        var found = visit.rpcs
                .credits()
                .listCredits(ListCreditsRequest.newBuilder()
                        .setCustomerId(customer.getId())
                        .setLimit(LATEST)
                        .build());
        List<Link> links = new ArrayList<>(actions(visit, customer));
        if (found.getDataCount() > 0) {
            links.add(new Link("History", path(customer.getId())));
        }
        return new Section(
                "Credit", links, movements(visit, found.getDataList()).or(new Empty("No credit so far.")));
    }

    private static HttpResponse history(Visit visit) {
        var found = visit.rpcs
                .credits()
                .listCredits(Lists.page(visit, ListCreditsRequest.newBuilder())
                        .setCustomerId(visit.id())
                        .build());
        var page = new Page("Credit")
                .saying("Credit pays invoices before any card does. What expires first is used first.");
        if (visit.can("customers:read")) {
            Customer customer = CustomerFragments.load(visit, visit.id());
            var balances = new Facts();
            balances(customer)
                    .forEach((currency, amount) -> balances.add(
                            "Balance in " + currency.toUpperCase(Locale.ROOT), Amounts.money(amount, currency)));
            if (balances.facts().isEmpty()) {
                balances.add("Balance", "None");
            }
            page.under(Labels.name(customer), Addresses.customer(customer.getId()))
                    .offering(actions(visit, customer))
                    .add(new Stats(balances.facts()));
        }
        return visit.show(page.add(movements(visit, found.getDataList())
                .paged(Lists.neighbours(visit, found.getCursors()))
                .or(new Empty("No credit so far."))));
    }

    private static List<Link> actions(Visit visit, Customer customer) {
        String path = path(customer.getId());
        List<Link> links = new ArrayList<>(
                visit.ifAllowed(WRITE, new Link("Grant", path + "/grant"), new Link("Sell", path + "/sell")));
        if (!balances(customer).isEmpty()) {
            links.addAll(visit.ifAllowed(WRITE, new Link("Take back", path + "/take-back")));
        }
        return links;
    }

    private static Table movements(Visit visit, List<CreditMovement> movements) {
        var table = new Table(text("What happened"), extra("Date"), number("Amount"));
        for (CreditMovement movement : movements) {
            Text what = Text.of(words(movement)).over(movement.getDescription());
            if (movement.hasCreditNoteId()) {
                what = what.to(Addresses.creditNote(movement.getCreditNoteId()));
            } else if (movement.hasInvoiceId()) {
                what = what.to(Addresses.invoice(movement.getInvoiceId()));
            }
            boolean added = movement.getAmount() > 0;
            table.row(
                    what,
                    visit.dates.day(movement.getCreatedAt()),
                    Text.of((added ? "+" : "") + Amounts.money(movement.getAmount(), movement.getCurrency()))
                            .over(
                                    added && movement.hasExpiresAt()
                                            ? "Expires " + visit.dates.day(movement.getExpiresAt())
                                            : ""));
        }
        return table;
    }

    private static String words(CreditMovement movement) {
        return switch (movement.getType()) {
            case TYPE_GRANTED -> "Granted";
            case TYPE_REVOKED -> "Taken back";
            case TYPE_PREPAID -> movement.getAmount() > 0 ? "Bought" : "Purchase undone";
            case TYPE_NEGATIVE_INVOICE -> "Left over from an invoice";
            case TYPE_CREDIT_NOTE -> "From a credit note";
            case TYPE_OVERPAYMENT -> "Overpaid on an invoice";
            case TYPE_APPLIED -> "Used for an invoice";
            case TYPE_RETURNED -> "Returned from a voided invoice";
            case TYPE_REFUNDED -> "Paid out by a refund";
            case TYPE_REFUND_FAILED -> "Kept after a refund failed";
            case TYPE_EXPIRED -> "Expired";
            case TYPE_UNSPECIFIED, UNRECOGNIZED -> "Changed";
        };
    }

    private static HttpResponse grant(Visit visit) {
        Customer customer = CustomerFragments.load(visit, visit.id());
        Form form = form(visit, InvoiceFragments.usualCurrency(visit, customer.getId()))
                .add(expiry(), description());
        return form.serve(
                step(customer, "Grant credit", "It costs the customer nothing, and pays their open invoices at once."),
                "Grant credit",
                () -> {
                    visit.rpcs.credits().createCredit(read(form, customer).build());
                    return visit.done(Addresses.customer(customer.getId()), "Credit granted.");
                });
    }

    private static HttpResponse sell(Visit visit) {
        Customer customer = CustomerFragments.load(visit, visit.id());
        Form form = form(visit, InvoiceFragments.usualCurrency(visit, customer.getId()))
                .add(
                        MONEY.field("price", "Price").needed().half().hint("What the customer pays for it."),
                        expiry(),
                        description());
        CollectionFields.addForSale(form, customer);
        return form.serve(
                step(
                        customer,
                        "Sell credit",
                        "An invoice is issued for the price, and the credit comes when that is paid."),
                "Sell credit",
                () -> {
                    CreditMovement sold = visit.rpcs
                            .credits()
                            .createCredit(read(form, customer).build());
                    return visit.done(
                            Addresses.customer(customer.getId()),
                            sold.getPending()
                                    ? "Invoice issued. It is not paid yet, and the credit comes when it is."
                                    : "Credit sold and paid for.");
                });
    }

    private static HttpResponse takeBack(Visit visit) {
        Customer customer = CustomerFragments.load(visit, visit.id());
        Map<String, Long> balances = balances(customer);
        String held = balances.entrySet().stream()
                .map(balance -> Amounts.money(balance.getValue(), balance.getKey()))
                .collect(Collectors.joining(" and "));
        Form form = form(visit, balances.keySet().stream().findFirst().orElse("usd"))
                .destructive()
                .add(description());
        return form.serve(
                step(
                        customer,
                        "Take back credit",
                        "The customer has " + (held.isEmpty() ? "none" : held)
                                + ". What expires first is taken first, and no money is paid back."),
                "Take back credit",
                () -> {
                    var request = read(form, customer);
                    visit.rpcs
                            .credits()
                            .createCredit(
                                    request.setAmount(-request.getAmount()).build());
                    return visit.done(Addresses.customer(customer.getId()), "Credit taken back.");
                });
    }

    private static Form form(Visit visit, String currency) {
        return visit.form()
                .preset("currency", currency)
                .add(
                        MONEY.field("amount", "Amount of credit").needed().half(),
                        SELECT.field("currency", "Currency").needed().half().of(Amounts.currencies()));
    }

    private static Field expiry() {
        return DATE.field("expires_at", "Expires on").half().hint("As that day begins. Never if left blank.");
    }

    private static Field description() {
        return TEXT.field("description", "Description");
    }

    private static CreateCreditRequest.Builder read(Form form, Customer customer) {
        return form.read(CreateCreditRequest.newBuilder().setCustomerId(customer.getId()));
    }

    private static Page step(Customer customer, String title, String effect) {
        return new Page(title)
                .under(Labels.name(customer), Addresses.customer(customer.getId()))
                .saying(effect);
    }

    /** The currencies in which the customer has credit, in alphabetical order. */
    private static Map<String, Long> balances(Customer customer) {
        Map<String, Long> balances = new TreeMap<>(customer.getCreditBalanceMap());
        balances.values().removeIf(amount -> amount == 0);
        return balances;
    }

    private static String path(String customerId) {
        return Addresses.customer(customerId + "/credit");
    }
}
