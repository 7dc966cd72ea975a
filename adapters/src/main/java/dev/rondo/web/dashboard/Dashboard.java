package dev.rondo.web.dashboard;

import com.linecorp.armeria.common.ServerCacheControl;
import com.linecorp.armeria.server.ServerBuilder;
import com.linecorp.armeria.server.file.FileService;
import dev.rondo.web.dashboard.attention.AttentionPages;
import dev.rondo.web.dashboard.catalog.CouponPages;
import dev.rondo.web.dashboard.catalog.PlanPages;
import dev.rondo.web.dashboard.catalog.ShippingPages;
import dev.rondo.web.dashboard.customers.CreditPages;
import dev.rondo.web.dashboard.customers.CustomerPages;
import dev.rondo.web.dashboard.events.EventPages;
import dev.rondo.web.dashboard.events.WebhookPages;
import dev.rondo.web.dashboard.invoices.CreditNotePages;
import dev.rondo.web.dashboard.invoices.InvoicePages;
import dev.rondo.web.dashboard.journal.JournalPage;
import dev.rondo.web.dashboard.overview.OverviewPage;
import dev.rondo.web.dashboard.settings.KeyPages;
import dev.rondo.web.dashboard.settings.SettingsPages;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.ErrorPages;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.signin.SignInPages;
import dev.rondo.web.dashboard.subscribers.CheckoutLinkPages;
import dev.rondo.web.dashboard.subscribers.ComplaintPages;
import dev.rondo.web.dashboard.subscribers.EmailPages;
import dev.rondo.web.dashboard.subscriptions.SubscriptionPages;
import dev.rondo.web.dashboard.tax.TaxRatePages;
import dev.rondo.web.dashboard.tax.TaxReportPage;
import dev.rondo.web.dashboard.transfer.Downloads;
import dev.rondo.web.dashboard.transfer.ImportPage;
import dev.rondo.web.dashboard.transfer.TransferSlots;
import dev.rondo.web.kit.Html;
import dev.rondo.wire.ApiException;
import io.grpc.Channel;

/** Serves the dashboard at {@code /dashboard}. */
public final class Dashboard {

    private Dashboard() {}

    public static void bind(ServerBuilder server, Channel channel) {
        server.service("/", (context, request) -> Html.redirect(Addresses.ROOT));
        server.service(Addresses.ROOT + "/", (context, request) -> Html.redirect(Addresses.ROOT));
        server.service("/favicon.ico", (context, request) -> Html.redirect(Addresses.ROOT + "/assets/logo.svg"));
        server.serviceUnder(
                Addresses.ROOT + "/assets/",
                FileService.builder(Dashboard.class.getClassLoader(), "dev/rondo/web/kit/assets")
                        .cacheControl(ServerCacheControl.REVALIDATED)
                        .build());
        var routes = new Routes(server, channel);
        new SignInPages(channel).route(routes);
        OverviewPage.route(routes);
        AttentionPages.route(routes);
        SubscriptionPages.route(routes);
        CustomerPages.route(routes);
        CreditPages.route(routes);
        InvoicePages.route(routes);
        CreditNotePages.route(routes);
        JournalPage.route(routes);
        PlanPages.route(routes);
        CouponPages.route(routes);
        ShippingPages.route(routes);
        TaxRatePages.route(routes);
        TaxReportPage.route(routes);
        EventPages.route(routes);
        WebhookPages.route(routes);
        var transfers = new TransferSlots();
        ImportPage.route(routes, transfers);
        Downloads.route(routes, transfers);
        CheckoutLinkPages.route(routes);
        EmailPages.route(routes);
        ComplaintPages.route(routes);
        KeyPages.route(routes);
        SettingsPages.route(routes);
        routes.add(
                "prefix:" + Addresses.ROOT + "/",
                "any",
                visit -> ErrorPages.refusal(ApiException.notFound("page", "address"), visit.frame()));
    }
}
