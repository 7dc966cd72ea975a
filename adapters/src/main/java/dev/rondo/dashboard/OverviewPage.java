package dev.rondo.dashboard;

import static dev.rondo.dashboard.view.Table.Column.extra;
import static dev.rondo.dashboard.view.Table.Column.number;
import static dev.rondo.dashboard.view.Table.Column.text;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_ACTIVE;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_PAST_DUE;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_TRIALING;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.dashboard.view.Block;
import dev.rondo.dashboard.view.Block.Columns;
import dev.rondo.dashboard.view.Block.Empty;
import dev.rondo.dashboard.view.Block.Section;
import dev.rondo.dashboard.view.Block.Share;
import dev.rondo.dashboard.view.Block.Shares;
import dev.rondo.dashboard.view.Block.Stats;
import dev.rondo.dashboard.view.Block.Tabs;
import dev.rondo.dashboard.view.Facts;
import dev.rondo.dashboard.view.Link;
import dev.rondo.dashboard.view.Page;
import dev.rondo.dashboard.view.Table;
import dev.rondo.dashboard.view.Text;
import dev.rondo.v1.GetOverviewRequest;
import dev.rondo.v1.Overview;
import dev.rondo.v1.SubscriptionStatus;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;

/** How the business stands, in one currency at a time. */
final class OverviewPage {
    private static final int COMPARED_DAYS = 30;

    private OverviewPage() {}

    static void route(Routes routes) {
        routes.add(Dashboard.ROOT, "subscriptions:read", OverviewPage::show);
    }

    private static HttpResponse show(Visit visit) {
        Overview overview = visit.rpcs.overview().getOverview(GetOverviewRequest.getDefaultInstance());
        var page = new Page("Overview");
        if (overview.getCurrenciesCount() == 0) {
            return visit.show(page.add(new Empty(
                    "No subscriptions yet",
                    "Create a plan, then subscribe a customer to it. Or bring your subscribers over from another system.",
                    List.of(
                            new Link("Create a plan", PlanPages.PATH + "/new", true),
                            new Link("Subscribe a customer", SubscriptionPages.PATH + "/new"),
                            new Link("Import", Dashboard.ROOT + "/import")))));
        }
        Overview.Figures figures = overview.getCurrenciesList().stream()
                .filter(each -> each.getCurrency().equals(visit.request.query("currency")))
                .findFirst()
                .orElse(overview.getCurrencies(0));
        page.offering(visit.ifAllowed(
                "subscriptions:write", new Link("New subscription", SubscriptionPages.PATH + "/new", true)));
        if (overview.getCurrenciesCount() > 1) {
            page.add(new Tabs(
                    "Currency",
                    overview.getCurrenciesList().stream()
                            .map(Overview.Figures::getCurrency)
                            .map(code -> new Link(
                                    code.toUpperCase(Locale.ROOT),
                                    visit.request.with("currency", code),
                                    code.equals(figures.getCurrency())))
                            .toList()));
        }
        return visit.show(page.add(headlines(figures))
                .add(new Section(
                        "Monthly recurring revenue",
                        MrrChart.of(
                                figures.getDailyMrrList(),
                                LocalDate.parse(overview.getToday()),
                                figures.getCurrency())))
                .add(new Columns(
                        List.of(new Section("Renewing next", renewals(visit, overview))),
                        List.of(new Section("Subscriptions by status", statuses(figures))))));
    }

    private static Stats headlines(Overview.Figures figures) {
        String currency = figures.getCurrency();
        long change = figures.getMrr() - figures.getDailyMrr(figures.getDailyMrrCount() - 1 - COMPARED_DAYS);
        long pastDue = count(figures, SUBSCRIPTION_STATUS_PAST_DUE);
        BigDecimal churn =
                new BigDecimal(figures.getChurnRate()).movePointRight(2).setScale(1, RoundingMode.HALF_UP);
        return new Stats(new Facts()
                .add(
                        "MRR",
                        Text.of(Amounts.money(figures.getMrr(), currency))
                                .over((change < 0 ? "−" : "+") + Amounts.money(Math.abs(change), currency)
                                        + " in 30 days"))
                .add(
                        "Paying subscribers",
                        Text.of(Amounts.count(count(figures, SUBSCRIPTION_STATUS_ACTIVE) + pastDue))
                                .over(Amounts.count(count(figures, SUBSCRIPTION_STATUS_TRIALING)) + " more in a trial"))
                .add(
                        "Churn",
                        Text.of(churn + "%").over(Amounts.count(figures.getCanceledCount()) + " canceled in 30 days"))
                .add(
                        "Revenue at risk",
                        Text.of(Amounts.money(figures.getMrrAtRisk(), currency))
                                .over(Amounts.count(pastDue) + " past due")
                                .to(SubscriptionPages.PATH + "?status=past_due"))
                .facts());
    }

    private static long count(Overview.Figures figures, SubscriptionStatus status) {
        return figures.getStatusesList().stream()
                .filter(each -> each.getStatus() == status)
                .mapToLong(Overview.StatusCount::getCount)
                .sum();
    }

    private static Shares statuses(Overview.Figures figures) {
        List<Share> shares = SubscriptionPages.STATUSES.stream()
                .map(status -> new Share(
                        Labels.badge(status).to(SubscriptionPages.PATH + "?status=" + Lists.word(status)),
                        count(figures, status)))
                .filter(share -> share.count() > 0)
                .toList();
        return new Shares(shares, shares.stream().mapToLong(Share::count).max().orElse(1));
    }

    private static Block renewals(Visit visit, Overview overview) {
        var table = new Table(text("Customer"), extra("Plan"), text("Renews"), number("Fee"));
        for (Overview.Renewal renewal : overview.getRenewalsList()) {
            table.row(
                    visit.customer(renewal.getCustomerId())
                            .over("")
                            .to(SubscriptionPages.path(renewal.getSubscriptionId())),
                    renewal.getPlanName(),
                    visit.dates.day(renewal.getRenewsAt()),
                    Amounts.money(renewal.getAmount(), renewal.getCurrency()));
        }
        return table.or(new Empty("No renewal is scheduled."));
    }
}
