package dev.rondo.dashboard;

import com.linecorp.armeria.common.ServerCacheControl;
import com.linecorp.armeria.server.ServerBuilder;
import com.linecorp.armeria.server.file.FileService;
import dev.rondo.wire.ApiException;
import io.grpc.Channel;

/** Serves the dashboard at {@code /dashboard}. */
public final class Dashboard {
    static final String ROOT = "/dashboard";

    private Dashboard() {}

    public static void bind(ServerBuilder server, Channel channel) {
        server.service("/", (context, request) -> Html.redirect(ROOT));
        server.service(ROOT + "/", (context, request) -> Html.redirect(ROOT));
        server.service("/favicon.ico", (context, request) -> Html.redirect(ROOT + "/assets/logo.svg"));
        server.serviceUnder(
                ROOT + "/assets/",
                FileService.builder(Dashboard.class.getClassLoader(), "dev/rondo/dashboard/assets")
                        .cacheControl(ServerCacheControl.REVALIDATED)
                        .build());
        var routes = new Routes(server, channel);
        new SignInPages(channel).route(routes);
        OverviewPage.route(routes);
        SubscriptionPages.route(routes);
        CustomerPages.route(routes);
        InvoicePages.route(routes);
        PlanPages.route(routes);
        CouponPages.route(routes);
        ShippingPages.route(routes);
        EventPages.route(routes);
        WebhookPages.route(routes);
        TransferPages.route(routes);
        KeyPages.route(routes);
        SettingsPages.route(routes);
        routes.add(
                "prefix:" + ROOT + "/",
                "any",
                visit -> Html.refusal(ApiException.notFound("page", "address"), visit.frame()));
    }
}
