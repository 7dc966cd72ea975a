package dev.rondo.web.subscriber;

import com.google.protobuf.ByteString;
import com.linecorp.armeria.common.ContentTooLargeException;
import com.linecorp.armeria.common.HttpMethod;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.QueryParams;
import com.linecorp.armeria.server.ServerBuilder;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.rondo.v1.GetStorefrontRequest;
import dev.rondo.v1.Storefront;
import dev.rondo.v1.StorefrontServiceGrpc;
import dev.rondo.web.kit.Calls;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.PageThreads;
import dev.rondo.web.kit.Request;
import dev.rondo.web.kit.SiteCookie;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import io.grpc.Channel;
import io.grpc.Status.Code;
import io.grpc.StatusRuntimeException;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Binds pages to addresses. A page runs off the event loop, in its merchant's turn, once the server has accepted its token. */
final class GuestRoutes {
    static final String PORTAL = "/portal";
    static final SiteCookie SESSION = new SiteCookie("rondo_portal", PORTAL);

    /** Outlives the session, so that its end leads to the page that mails a new link. */
    static final SiteCookie SIGN_IN = new SiteCookie("rondo_portal_sign_in", PORTAL);

    private static final Logger LOG = LoggerFactory.getLogger(GuestRoutes.class);
    private static final long FORM_BYTES = 32 << 10;
    private static final Pattern TOKEN = Pattern.compile("[\\w-]{1,200}");

    private final PageThreads threads = new PageThreads();
    private final ServerBuilder server;
    private final Channel channel;

    GuestRoutes(ServerBuilder server, Channel channel) {
        this.server = server;
        this.channel = channel;
    }

    /** A page whose address has a {@code token}. Nobody can forge a form for it without knowing that. */
    void linked(String address, Function<Guest, HttpResponse> page) {
        bind(address, request -> admit(request, request.path("token"), page));
    }

    /** A page of the portal, whose token is in a cookie. */
    void signedIn(String address, Function<Account, HttpResponse> page) {
        bind(address, request -> {
            String session = SESSION.read(request.context());
            return admit(request, session, guest -> {
                if (request.posts()
                        && !SiteCookie.vouchesFor(session, request.posted().get(Request.CSRF, ""))) {
                    throw new ApiException(Code.PERMISSION_DENIED, "form_expired", "This form has expired.");
                }
                return page.apply(new Account(guest));
            });
        });
    }

    void notFoundUnder(String... prefixes) {
        Stream.of(prefixes)
                .forEach(prefix -> bind(
                        "prefix:" + prefix,
                        request -> Trouble.page(
                                Guest.unknown(request, channel), ApiException.notFound("page", "address"))));
    }

    private void bind(String address, Function<Request, HttpResponse> page) {
        server.route()
                .path(address)
                // A HEAD, as from a link's preview, must not use a link up or begin a checkout.
                .methods(HttpMethod.GET, HttpMethod.POST)
                .maxRequestLength(FORM_BYTES)
                .errorHandler((context, failure) -> failed(context, failure))
                .build((context, request) -> {
                    context.mutateAdditionalResponseHeaders(Html::keepPrivate);
                    return HttpResponse.of(
                            request.aggregate().thenApply(whole -> page.apply(Request.ofFields(context, whole))));
                });
    }

    private HttpResponse admit(Request request, String token, Function<Guest, HttpResponse> page) {
        Channel signed = Headers.signed(
                Headers.with(channel, Headers.FORWARDED_FOR, request.hops()),
                TOKEN.matcher(token).matches() ? token : "none");
        return HttpResponse.of(Calls.<Storefront>later(reply -> StorefrontServiceGrpc.newStub(signed)
                        .getStorefront(GetStorefrontRequest.getDefaultInstance(), reply))
                .handle((merchant, failure) -> failure != null
                        ? turnAway(request, ApiException.from(failure))
                        : threads.run(
                                request.context(),
                                merchant.getMerchantId(),
                                () -> serve(new Guest(request, signed, token, merchant), page))));
    }

    private HttpResponse turnAway(Request request, ApiException refusal) {
        String signIn = SIGN_IN.read(request.context());
        boolean ofSession = request.context().pathParam("token") == null;
        return ofSession
                        && refusal.status() == Code.UNAUTHENTICATED
                        && TOKEN.matcher(signIn).matches()
                ? Html.redirect(EntryPages.SIGN_IN + signIn)
                : Trouble.page(Guest.unknown(request, channel), refusal);
    }

    private static HttpResponse serve(Guest guest, Function<Guest, HttpResponse> page) {
        try {
            return page.apply(guest);
        } catch (ApiException | StatusRuntimeException e) {
            return Trouble.page(guest, ApiException.from(e));
        }
    }

    /** Answers every failure itself, since the HTTP server would log the address, and so its token. */
    private HttpResponse failed(ServiceRequestContext context, Throwable failure) {
        boolean tooLarge =
                failure instanceof ContentTooLargeException || failure.getCause() instanceof ContentTooLargeException;
        if (!tooLarge && !(failure instanceof ApiException)) {
            LOG.warn("A subscriber's page failed", failure);
        }
        return Trouble.page(
                Guest.unknown(new Request(context, QueryParams.of(), ByteString.EMPTY), channel),
                tooLarge ? ApiException.invalid("form", "is too large") : ApiException.from(failure));
    }
}
