package dev.rondo.dashboard;

import static dev.rondo.dashboard.view.Table.Column.extra;
import static dev.rondo.dashboard.view.Table.Column.text;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_ACTIVE;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_CANCELED;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_COMPLETED;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_FAILED;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_PAST_DUE;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_PAUSED;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_PENDING_ACTIVATION;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_TRIALING;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.dashboard.view.Block.Empty;
import dev.rondo.dashboard.view.Block.Notice;
import dev.rondo.dashboard.view.Link;
import dev.rondo.dashboard.view.Page;
import dev.rondo.dashboard.view.Table;
import dev.rondo.dashboard.view.Text;
import dev.rondo.dashboard.view.Tone;
import dev.rondo.v1.Customer;
import dev.rondo.v1.GetSubscriptionRequest;
import dev.rondo.v1.ListCustomersRequest;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.ListSubscriptionsResponse;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.wire.Ids;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** The list of subscriptions, and what the pages of one subscription share. */
final class SubscriptionPages {
    static final String PATH = Dashboard.ROOT + "/subscriptions";
    static final List<SubscriptionStatus> STATUSES = List.of(
            SUBSCRIPTION_STATUS_ACTIVE,
            SUBSCRIPTION_STATUS_TRIALING,
            SUBSCRIPTION_STATUS_PAST_DUE,
            SUBSCRIPTION_STATUS_PAUSED,
            SUBSCRIPTION_STATUS_PENDING_ACTIVATION,
            SUBSCRIPTION_STATUS_CANCELED,
            SUBSCRIPTION_STATUS_COMPLETED,
            SUBSCRIPTION_STATUS_FAILED);

    private SubscriptionPages() {}

    static void route(Routes routes) {
        routes.add(PATH, "subscriptions:read", SubscriptionPages::list);
        routes.add(PATH + "/new", "subscriptions:write", SignupPage::serve);
        routes.add(PATH + "/{id}", "subscriptions:read", SubscriptionPage::show);
        SubscriptionActions.route(routes);
        SubscriptionChanges.route(routes);
    }

    static String path(String id) {
        return PATH + "/" + id;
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
                        path(subscription.getId()));
    }

    static String price(Subscription subscription) {
        return Labels.price(subscription.getAmount(), subscription.getCurrency(), subscription.getBillingCycle());
    }

    /** When it next bills, or why it won't. */
    static String next(Visit visit, Subscription subscription) {
        if (subscription.hasNextBillingDate()) {
            return visit.dates.day(subscription.getNextBillingDate());
        }
        return subscription.hasCancelAt() && !subscription.hasCanceledAt()
                ? "Cancels " + visit.dates.day(subscription.getCancelAt())
                : "—";
    }

    private static HttpResponse list(Visit visit) {
        String search = visit.request.query("q");
        Optional<UUID> id = Ids.parse(search);
        if (id.isPresent()) {
            return Html.redirect(path(id.get().toString()));
        }
        var request = Lists.page(visit, ListSubscriptionsRequest.newBuilder())
                .addAllStatus(Lists.chosen(visit, STATUSES))
                .setPlanId(visit.request.query("plan"));
        Link create = new Link("New subscription", PATH + "/new", true);
        var page = new Page("Subscriptions")
                .offering(List.of(new Link("Export", PATH + "/export")))
                .offering(visit.ifAllowed("subscriptions:write", create))
                .add(Lists.statusTabs(visit, STATUSES))
                .add(Lists.search(visit, "Search by name, email or id"));
        if (!request.getPlanId().isEmpty()) {
            page.saying("Only those on one plan.")
                    .under("The plan", PlanPages.PATH + "/" + Request.encode(request.getPlanId()));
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
                        visit.ifAllowed(
                                "subscriptions:write", create, new Link("Import", Dashboard.ROOT + "/import")))))));
    }

    private static ListSubscriptionsResponse fill(Visit visit, Table table, ListSubscriptionsRequest.Builder request) {
        var found = visit.rpcs.subscriptions().listSubscriptions(request.build());
        for (Subscription subscription : found.getDataList()) {
            table.row(
                    visit.customer(subscription.getCustomerId()).to(path(subscription.getId())),
                    Labels.badge(subscription.getStatus()),
                    Text.of(subscription.getPlan().getName()).over(price(subscription)),
                    next(visit, subscription),
                    visit.dates.day(subscription.getCreatedAt()));
        }
        return found;
    }
}
