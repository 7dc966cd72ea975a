package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.Customer;
import dev.rondo.v1.GetSubscriptionRequest;
import dev.rondo.v1.ListCustomersRequest;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.ListSubscriptionsResponse;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.Request;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.Ids;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;

/** The list of subscriptions, and what the pages of one subscription share. */
public final class SubscriptionPages {
    private static final String PATH = Addresses.SUBSCRIPTIONS;

    private SubscriptionPages() {}

    public static void route(Routes routes) {
        routes.add(PATH, "subscriptions:read", SubscriptionPages::list);
        routes.add(PATH + "/new", "subscriptions:write", SignupPage::serve);
        routes.add(PATH + "/{id}", "subscriptions:read", SubscriptionPage::show);
        SubscriptionActions.route(routes);
        SubscriptionChanges.route(routes);
        PriceChanges.route(routes);
        Endings.route(routes);
        ChargePages.route(routes);
    }

    /** Adds pages under a subscription's address, by name. Each is a method of what {@code open} makes for the visit. */
    static <T> void routeSteps(Routes routes, Function<Visit, T> open, Map<String, Function<T, HttpResponse>> steps) {
        steps.forEach((name, step) ->
                routes.add(Addresses.subscription("{id}/" + name), "subscriptions:write", open.andThen(step)));
    }

    static Subscription load(Visit visit) {
        return visit.rpcs
                .subscriptions()
                .getSubscription(
                        GetSubscriptionRequest.newBuilder().setId(visit.id()).build());
    }

    /** A page about something to do to the subscription. */
    static Page step(Visit visit, Subscription subscription, String title) {
        return new Page(title)
                .under(
                        visit.customer(subscription.getCustomerId()).value() + " · "
                                + subscription.getPlan().getName(),
                        Addresses.subscription(subscription.getId()));
    }

    /** Shows what the change would cost, or makes it once that has been confirmed. */
    static HttpResponse reviewThenUpdate(
            Visit visit, Form form, Subscription subscription, UpdateSubscriptionRequest.Builder change) {
        UpdateSubscriptionRequest request = change.setId(subscription.getId()).build();
        if (!form.confirmed()) {
            return Preview.of(visit, subscription, request).review(form, "Review the change", "Confirm change");
        }
        Subscription after = visit.rpcs.subscriptions().updateSubscription(request);
        return visit.done(
                Addresses.subscription(subscription.getId()),
                Preview.outcome("Subscription updated.", subscription, after));
    }

    private static HttpResponse list(Visit visit) {
        String search = visit.request.query("q");
        Optional<UUID> id = Ids.parse(search);
        if (id.isPresent()) {
            return Html.redirect(Addresses.subscription(id.get().toString()));
        }
        var request = Lists.page(visit, ListSubscriptionsRequest.newBuilder())
                .addAllStatus(Lists.chosen(visit, SubscriptionFragments.STATUSES))
                .setPlanId(visit.request.query("plan"));
        Link create = new Link("New subscription", PATH + "/new", true);
        var page = new Page("Subscriptions")
                .offering(visit.ifAllowed("customers:read", new Link("Export", PATH + "/export")))
                .offering(visit.ifAllowed("subscriptions:write", create))
                .add(Lists.statusTabs(visit, SubscriptionFragments.STATUSES))
                .add(Lists.search(visit, "Search by name, email or id"));
        if (!request.getPlanId().isEmpty()) {
            page.saying("Only those on one plan.")
                    .under("The plan", Addresses.PLANS + "/" + Request.encode(request.getPlanId()));
        }
        var table = new Table(text("Customer"), text("Status"), extra("Plan"), extra("Next invoice"), extra("Created"));
        if (search.isEmpty()) {
            table.paged(Lists.neighbours(visit, fill(visit, table, request).getCursors()));
        } else {
            var customers = visit.rpcs
                    .customers()
                    .listCustomers(ListCustomersRequest.newBuilder()
                            .setSearch(search)
                            .setLimit(Lists.PAGE_SIZE)
                            .build());
            boolean more = customers.getHasMore();
            for (Customer customer : customers.getDataList()) {
                more |= fill(visit, table, request.setCustomerId(customer.getId()))
                        .getHasMore();
            }
            if (more) {
                page.add(new Notice(
                        Tone.INFO, "These are the first matches. Type more of the name, or open the customer."));
            }
        }
        return visit.show(page.add(table.or(Lists.empty(
                visit,
                new Empty(
                        "No subscriptions yet",
                        "Subscribe a customer to a plan, or import the subscribers you have.",
                        visit.ifAllowed("subscriptions:write", create, new Link("Import", Addresses.IMPORT)))))));
    }

    private static ListSubscriptionsResponse fill(Visit visit, Table table, ListSubscriptionsRequest.Builder request) {
        var found = visit.rpcs.subscriptions().listSubscriptions(request.build());
        for (Subscription subscription : found.getDataList()) {
            table.row(
                    visit.customer(subscription.getCustomerId()).to(Addresses.subscription(subscription.getId())),
                    Labels.badge(subscription.getStatus()),
                    Text.of(subscription.getPlan().getName()).over(SubscriptionFragments.price(subscription)),
                    SubscriptionFragments.next(visit, subscription),
                    visit.dates.day(subscription.getCreatedAt()));
        }
        return found;
    }
}
