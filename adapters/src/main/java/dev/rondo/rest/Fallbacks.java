package dev.rondo.rest;

import com.linecorp.armeria.common.AggregatedHttpResponse;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.RequestHeaders;
import com.linecorp.armeria.server.ServerErrorHandler;
import com.linecorp.armeria.server.ServiceConfig;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.rondo.json.Echo;
import dev.rondo.wire.Headers;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The errors of requests that reach no RPC, those that Armeria raises included, in the API's own body. */
final class Fallbacks implements ServerErrorHandler {
    private static final Logger LOG = LoggerFactory.getLogger(Fallbacks.class);
    private static final Failure TOO_LARGE = Failure.of(413, "request_too_large", "The body may be at most 1 MiB.");

    static Reply notFound(ServiceRequestContext context) {
        String message = "There is no route " + Echo.of(context.path()) + ". /docs lists the routes.";
        return Failure.of(404, "resource_not_found", message).reply(ReceivedRequest.requestId(context));
    }

    static Reply notAllowed(ServiceRequestContext context, String allowed) {
        String message = context.path().startsWith("/v1/plans")
                ? "Plans are read-only here. Create and edit them in the dashboard, or at /v1/catalog/plans."
                : "This route takes " + allowed + ", not " + context.method() + ".";
        return Failure.of(405, "method_not_allowed", message).reply(ReceivedRequest.requestId(context));
    }

    static Reply tooLarge(ServiceRequestContext context) {
        return refuse(context, TOO_LARGE);
    }

    static Reply notOperator(ServiceRequestContext context) {
        String code = context.request().headers().contains(Headers.AUTHORIZATION.name())
                ? "invalid_api_key"
                : "missing_api_key";
        return refuse(
                context, Failure.of(401, code, "Send the server's admin token, as \"Authorization: Bearer <token>\"."));
    }

    static Reply tooBusy(ServiceRequestContext context) {
        return refuse(context, Failure.ofServer(503)).with(Headers.RETRY_AFTER.name(), "1");
    }

    private static Reply refuse(ServiceRequestContext context, Failure failure) {
        Failure.Format format = context.path().endsWith("/manage") ? ManageEndpoint::refusal : Failure::reply;
        return format.reply(failure, ReceivedRequest.requestId(context));
    }

    /** Leaves the choice of a status to Armeria, which then calls {@link #renderStatus}. */
    @Override
    public @Nullable HttpResponse onServiceException(ServiceRequestContext context, Throwable cause) {
        return null;
    }

    @Override
    public @Nullable AggregatedHttpResponse renderStatus(
            @Nullable ServiceRequestContext context,
            ServiceConfig config,
            @Nullable RequestHeaders headers,
            HttpStatus status,
            @Nullable String description,
            @Nullable Throwable cause) {
        if (!status.isError()) {
            return null;
        }
        String requestId = context == null ? Headers.newRequestId() : ReceivedRequest.requestId(context);
        if (status.equals(HttpStatus.INTERNAL_SERVER_ERROR)) {
            LOG.error("Request {} failed", requestId, cause);
        }
        return failure(status, description).reply(requestId).toAggregated(requestId);
    }

    private static Failure failure(HttpStatus status, @Nullable String description) {
        if (status.isServerError()) {
            return Failure.ofServer(status.code());
        }
        String cause = description == null ? status.reasonPhrase() : description;
        String message = cause.equals("Invalid request path")
                ? "The path or query holds a control character, a broken % escape, or \"..\" as a segment."
                : "The request could not be read: " + Echo.of(cause) + ".";
        return switch (status.code()) {
            case 404 -> Failure.of(404, "resource_not_found", "There is nothing at this path.");
            case 405 -> Failure.of(405, "method_not_allowed", "This route does not take that method.");
            case 413 -> TOO_LARGE;
            default -> Failure.of(status.code(), "validation_error", message);
        };
    }
}
