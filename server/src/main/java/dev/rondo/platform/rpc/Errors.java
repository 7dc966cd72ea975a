package dev.rondo.platform.rpc;

import dev.rondo.db.Database;
import dev.rondo.wire.ApiException;
import io.grpc.Status;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns whatever a service throws into the error that its caller gets. */
public final class Errors {
    private static final Logger LOG = LoggerFactory.getLogger(Errors.class);

    private Errors() {}

    /** The {@link ApiException} among the causes if there is one; otherwise 503 for an outage, or a logged 500. */
    public static ApiException ofFailure(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof ApiException refused) {
                return refused;
            }
        }

        if (Database.unavailable(failure)) {
            LOG.warn("The database is unavailable: {}", failure.getMessage());
            return unavailable("The database is unavailable.");
        }
        if (Database.timedOut(failure)) {
            LOG.warn("A statement took too long: {}", failure.getMessage());
            return unavailable("The database took too long over this request.");
        }
        LOG.error("A call failed", failure);
        return new ApiException(
                Status.Code.INTERNAL,
                "internal_error",
                "Something went wrong in the server. Its log has the request id.");
    }

    public static ApiException unavailable(String cause) {
        return new ApiException(
                Status.Code.UNAVAILABLE,
                "service_unavailable",
                cause + " Try again, with the same idempotency key if any.");
    }

    /** A request that is well-formed, and not possible as things stand. */
    public static ApiException precondition(String code, String message) {
        return new ApiException(Status.Code.FAILED_PRECONDITION, code, message);
    }
}
