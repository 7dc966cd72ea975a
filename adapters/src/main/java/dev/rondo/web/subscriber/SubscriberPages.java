package dev.rondo.web.subscriber;

import static java.util.Objects.requireNonNull;

import com.linecorp.armeria.common.AggregatedHttpRequest;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.common.ServerCacheControl;
import com.linecorp.armeria.server.ServerBuilder;
import com.linecorp.armeria.server.ServiceRequestContext;
import com.linecorp.armeria.server.file.FileService;
import dev.rondo.v1.DisputeServiceGrpc;
import dev.rondo.v1.GetStorefrontLogoRequest;
import dev.rondo.v1.ReceiveGatewayEventRequest;
import dev.rondo.v1.ReceiveGatewayEventResponse;
import dev.rondo.v1.StorefrontLogo;
import dev.rondo.v1.StorefrontServiceGrpc;
import dev.rondo.web.kit.Calls;
import dev.rondo.wire.ApiException;
import io.grpc.Channel;
import java.util.concurrent.CompletableFuture;

/** Serves the subscribers' pages, and takes the gateway's webhooks. */
public final class SubscriberPages {
    private static final long WEBHOOK_BYTES = 512 << 10;

    private SubscriberPages() {}

    public static void bind(ServerBuilder server, Channel channel) {
        server.serviceUnder(
                "/pay/assets/",
                FileService.builder(SubscriberPages.class.getClassLoader(), "dev/rondo/web/kit/assets")
                        .cacheControl(ServerCacheControl.REVALIDATED)
                        .build());
        // A style sheet of its own, since the pages' policy allows no style within them.
        server.service(
                "regex:^/pay/accent/(?<rgb>[0-9a-f]{6})$",
                (context, request) -> HttpResponse.builder()
                        .ok()
                        .header(HttpHeaderNames.CACHE_CONTROL, ServerCacheControl.IMMUTABLE.asHeaderValue())
                        .content(MediaType.CSS_UTF_8, ":root { --accent: #" + context.pathParam("rgb") + "; }\n")
                        .build());
        server.route()
                .post("/pay/gateway/{merchant}")
                .maxRequestLength(WEBHOOK_BYTES)
                .build((context, request) ->
                        HttpResponse.of(request.aggregate().thenCompose(whole -> webhook(channel, context, whole))));

        var routes = new GuestRoutes(server, channel);
        routes.linked("/pay/logo/{token}", SubscriberPages::logo);
        CheckoutPages.route(routes);
        LinkedInvoicePages.route(routes);
        TestGatewayPage.route(routes);
        EntryPages.route(routes);
        RequestPages.route(routes);
        AccountPage.route(routes);
        AccountForms.route(routes);
        SubscriptionForms.route(routes);
        routes.notFoundUnder("/pay/", "/portal/");
    }

    private static HttpResponse logo(Guest guest) {
        StorefrontLogo logo = StorefrontServiceGrpc.newBlockingStub(guest.channel)
                .getStorefrontLogo(GetStorefrontLogoRequest.getDefaultInstance());
        return HttpResponse.of(
                HttpStatus.OK,
                MediaType.parse(logo.getContentType()),
                logo.getContent().toByteArray());
    }

    /** Anything but a 2xx has the gateway send it again. */
    private static CompletableFuture<HttpResponse> webhook(
            Channel channel, ServiceRequestContext context, AggregatedHttpRequest whole) {
        var event = ReceiveGatewayEventRequest.newBuilder()
                .setMerchantId(requireNonNull(context.pathParam("merchant")))
                .setBody(whole.contentUtf8())
                .setSignature(whole.headers().get("stripe-signature", ""));
        return Calls.<ReceiveGatewayEventResponse>later(
                        reply -> DisputeServiceGrpc.newStub(channel).receiveGatewayEvent(event.build(), reply))
                .handle((reply, failure) -> {
                    if (failure == null) {
                        return HttpResponse.of(HttpStatus.OK);
                    }
                    ApiException refusal = ApiException.from(failure);
                    return HttpResponse.of(
                            Trouble.status(refusal).isServerError() ? Trouble.status(refusal) : HttpStatus.BAD_REQUEST,
                            MediaType.PLAIN_TEXT_UTF_8,
                            refusal.getMessage());
                });
    }
}
