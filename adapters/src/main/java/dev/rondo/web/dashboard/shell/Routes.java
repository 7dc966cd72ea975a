package dev.rondo.web.dashboard.shell;

import com.google.protobuf.ByteString;
import com.linecorp.armeria.common.ContentTooLargeException;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.QueryParams;
import com.linecorp.armeria.server.HttpStatusException;
import com.linecorp.armeria.server.ServerBuilder;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.rondo.shares.MemoryBudget;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.PageThreads;
import dev.rondo.web.kit.Request;
import dev.rondo.web.kit.SiteCookie;
import dev.rondo.wire.ApiException;
import io.grpc.Channel;
import io.grpc.Status.Code;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Binds pages to addresses. A page runs off the event loop, once its session, CSRF token and scope have passed. */
public final class Routes {
    private static final Logger LOG = LoggerFactory.getLogger(Routes.class);
    private static final long FORM_BYTES = 1 << 20;
    private static final long FILE_BYTES = 32 << 20;
    private static final Duration TIMEOUT = Duration.ofMinutes(10);

    /** How many copies of a request's body exist while it is parsed. The memory budget counts them all. */
    private static final int COPIES = 4;

    private final MemoryBudget bodies = MemoryBudget.ofHeap(8);
    private final PageThreads threads = new PageThreads();
    private final ServerBuilder server;
    private final Channel channel;

    public Routes(ServerBuilder server, Channel channel) {
        this.server = server;
        this.channel = channel;
    }

    /** Adds a page for a session whose key holds the scope. The scope {@code any} admits every session. */
    public void add(String address, String scope, Function<Visit, HttpResponse> page) {
        open(address, request -> admit(request, scope, page));
    }

    /** A page that needs no session. */
    public void open(String address, Function<Request, HttpResponse> page) {
        bind(address, FORM_BYTES, context -> receive(context, page));
    }

    /** A page whose form has a file, which is taken in only from someone who may use it. */
    public void upload(String address, String scope, Function<Visit, HttpResponse> page) {
        bind(
                address,
                FILE_BYTES,
                context -> signedIn(new Request(context, QueryParams.of(), ByteString.EMPTY), visit -> {
                    visit.require(scope);
                    return receive(context, request -> admit(request, scope, page));
                }));
    }

    private void bind(String address, long mostBytes, Function<ServiceRequestContext, HttpResponse> service) {
        server.route()
                .path(address)
                .maxRequestLength(mostBytes)
                .requestTimeout(TIMEOUT)
                .errorHandler((context, failure) -> failed(failure))
                .build((context, request) -> {
                    context.mutateAdditionalResponseHeaders(Html::keepPrivate);
                    return service.apply(context);
                });
    }

    private HttpResponse receive(ServiceRequestContext context, Function<Request, HttpResponse> page) {
        MemoryBudget.Claim claim = bodies.claim();
        var unused = context.log().whenComplete().thenRun(claim::release);
        var length = new AtomicLong();
        return HttpResponse.of(context.request()
                .peekData(data -> {
                    if (!claim.raiseTo(length.addAndGet(data.length()) * COPIES)) {
                        throw HttpStatusException.of(HttpStatus.SERVICE_UNAVAILABLE);
                    }
                })
                .aggregate()
                .thenApplyAsync(whole -> page.apply(Request.of(context, whole)), context.blockingTaskExecutor()));
    }

    private HttpResponse admit(Request request, String scope, Function<Visit, HttpResponse> page) {
        return signedIn(request, visit -> {
            if (request.posts()
                    && !SiteCookie.vouchesFor(
                            Cookies.SESSION.read(request.context()),
                            request.posted().get(Request.CSRF, ""))) {
                return ErrorPages.problem(
                        HttpStatus.FORBIDDEN,
                        "This form has expired",
                        "Nothing was changed. Open the form again, and send it from there.",
                        visit.frame());
            }
            visit.require(scope);
            return page.apply(visit);
        });
    }

    /** No thread waits to learn whose the session is, since that call queues behind its merchant's others. */
    private HttpResponse signedIn(Request request, Function<Visit, HttpResponse> page) {
        String session = Cookies.SESSION.read(request.context());
        return HttpResponse.of(Rpcs.signed(channel, session, "")
                .identity()
                .handle((identity, failure) -> failure != null
                        ? refused(request, failure, null)
                        : threads.run(
                                request.context(),
                                identity.getMerchantId(),
                                () -> serve(new Visit(request, channel, session, identity), page))));
    }

    private static HttpResponse serve(Visit visit, Function<Visit, HttpResponse> page) {
        try {
            return page.apply(visit);
        } catch (ApiException | StatusRuntimeException e) {
            return refused(visit.request, e, visit);
        }
    }

    private static HttpResponse refused(Request request, Throwable failure, @Nullable Visit visit) {
        ApiException refusal = ApiException.from(failure);
        return refusal.status() == Code.UNAUTHENTICATED
                ? askToSignIn(request)
                : ErrorPages.refusal(refusal, visit == null ? null : visit.frame());
    }

    private static HttpResponse failed(Throwable failure) {
        if (failure instanceof ContentTooLargeException || failure.getCause() instanceof ContentTooLargeException) {
            return ErrorPages.problem(
                    HttpStatus.REQUEST_ENTITY_TOO_LARGE,
                    "That is too large",
                    "Nothing was changed. Go back, and send less.",
                    null);
        }
        if (failure instanceof HttpStatusException refused) {
            return ErrorPages.problem(
                    refused.httpStatus(),
                    "That didn't work",
                    refused.httpStatus().reasonPhrase(),
                    null);
        }
        if (!(failure instanceof ApiException)) {
            LOG.warn("A dashboard page failed", failure);
        }
        return ErrorPages.refusal(ApiException.from(failure), null);
    }

    /** Leads to the sign-in page, and from there back. */
    private static HttpResponse askToSignIn(Request request) {
        String wanted = request.context().request().path();
        return Html.redirect(Addresses.SIGN_IN
                + (request.posts() || wanted.equals(Addresses.ROOT) ? "" : "?next=" + Request.encode(wanted)));
    }
}
