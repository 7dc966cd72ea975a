package dev.rondo.web.dashboard.overview;

import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_PAST_DUE;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_TRIALING;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.GetOverviewRequest;
import dev.rondo.v1.ListAttentionItemsRequest;
import dev.rondo.v1.Overview;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block;
import dev.rondo.web.kit.view.Block.Columns;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Block.Share;
import dev.rondo.web.kit.view.Block.Shares;
import dev.rondo.web.kit.view.Block.Stats;
import dev.rondo.web.kit.view.Block.Tabs;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** How the business stands, in one currency at a time. */
public final class OverviewPage {
    private static final int COMPARED_DAYS = 30;

    private OverviewPage() {}

    public static void route(Routes routes) {
        routes.add(Addresses.ROOT, "subscriptions:read", OverviewPage::show);
    }

    private static HttpResponse show(Visit visit) {
        Overview overview = visit.rpcs.overview().getOverview(GetOverviewRequest.getDefaultInstance());
        var page = new Page("Overview");
        attention(visit).ifPresent(page::add);
        if (overview.getCurrenciesCount() == 0) {
            return visit.show(page.add(new Empty(
                    "No subscriptions yet",
                    "Create a plan, then subscribe a customer to it. Or bring your subscribers over from another system.",
                    List.of(
                            new Link("Create a plan", Addresses.PLANS + "/new", true),
                            new Link("Subscribe a customer", Addresses.SUBSCRIPTIONS + "/new"),
                            new Link("Import", Addresses.IMPORT)))));
        }
        Overview.Figures figures = overview.getCurrenciesList().stream()
                .filter(each -> each.getCurrency().equals(visit.request.query("currency")))
                .findFirst()
                .orElse(overview.getCurrencies(0));
        page.offering(visit.ifAllowed(
                "subscriptions:write", new Link("New subscription", Addresses.SUBSCRIPTIONS + "/new", true)));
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

    private static Optional<Block> attention(Visit visit) {
        if (!visit.can("invoices:read")) {
            return Optional.empty();
        }
        var found = visit.rpcs
                .attention()
                .listAttentionItems(ListAttentionItemsRequest.newBuilder()
                        .setLimit(Lists.PAGE_SIZE)
                        .build());
        int count = found.getDataCount();
        String text =
                (found.getHasMore() ? "More than " : "") + count + (count == 1 ? " matter needs" : " matters need")
                        + " you. Dunning won't see to " + (count == 1 ? "it." : "them.");
        return count == 0
                ? Optional.empty()
                : Optional.of(new Section(
                        "Needs attention",
                        List.of(new Link("See what to do", Addresses.ATTENTION)),
                        new Block.Notice(Tone.WARNING, text)));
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
                        Text.of(Amounts.count(figures.getPayingCount()))
                                .over(Amounts.count(count(figures, SUBSCRIPTION_STATUS_TRIALING)) + " more in a trial"))
                .add(
                        "Churn",
                        Text.of(churn + "%").over(Amounts.count(figures.getCanceledCount()) + " canceled in 30 days"))
                .add(
                        "Revenue at risk",
                        Text.of(Amounts.money(figures.getMrrAtRisk(), currency))
                                .over(Amounts.count(pastDue) + " past due")
                                .to(Addresses.SUBSCRIPTIONS + "?status=past_due"))
                .facts());
    }

    private static long count(Overview.Figures figures, SubscriptionStatus status) {
        return figures.getStatusesList().stream()
                .filter(each -> each.getStatus() == status)
                .mapToLong(Overview.StatusCount::getCount)
                .sum();
    }

    private static Shares statuses(Overview.Figures figures) {
        List<Share> shares = SubscriptionFragments.STATUSES.stream()
                .map(status -> new Share(
                        Labels.badge(status).to(Addresses.SUBSCRIPTIONS + "?status=" + Lists.word(status)),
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
                            .to(Addresses.subscription(renewal.getSubscriptionId())),
                    renewal.getPlanName(),
                    visit.dates.day(renewal.getRenewsAt()),
                    Amounts.money(renewal.getAmount(), renewal.getCurrency()));
        }
        return table.or(new Empty("No renewal is scheduled."));
    }
}
