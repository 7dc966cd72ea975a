package dev.rondo.rest;

import com.google.protobuf.Descriptors.Descriptor;
import dev.rondo.json.JsonWriter;
import dev.rondo.json.Shape;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.List;
import java.util.Set;

/** An error with its HTTP status. */
record Failure(int status, ApiException error) {
    private static final Set<String> IDEMPOTENCY_CODES =
            Set.of("invalid_idempotency_key", "idempotency_key_conflict", "request_in_progress");

    /** A way to write errors. */
    @FunctionalInterface
    interface Format {
        Reply reply(Failure failure, String requestId);
    }

    /** For what only HTTP can get wrong, and so has no gRPC status. */
    static Failure of(int status, String code, String message) {
        return new Failure(status, new ApiException(Status.Code.UNKNOWN, code, message));
    }

    static Failure of(Status status, Metadata trailers, Descriptor requestType) {
        ApiException error = ApiException.from(status.asRuntimeException(trailers));
        int http = switch (error.status()) {
            case INVALID_ARGUMENT, FAILED_PRECONDITION -> 400;
            case UNAUTHENTICATED -> 401;
            case PERMISSION_DENIED -> 403;
            case NOT_FOUND -> 404;
            case ABORTED, ALREADY_EXISTS -> 409;
            case OUT_OF_RANGE -> 410;
            case RESOURCE_EXHAUSTED -> 429;
            case UNAVAILABLE, DEADLINE_EXCEEDED, CANCELLED -> 503;
            case OK, UNKNOWN, UNIMPLEMENTED, INTERNAL, DATA_LOSS -> 500;
        };
        // The words of an error that gRPC itself made were not written for clients.
        boolean fromTransport =
                http >= 500 && trailers.keys().stream().noneMatch(key -> key.startsWith("grpc-status-details"));
        return fromTransport ? ofServer(http) : new Failure(http, inRestNames(error, requestType));
    }

    static Failure ofServer(int status) {
        return status == 503
                ? of(
                        503,
                        "service_unavailable",
                        "The server can't answer now. Try again, with the same idempotency key.")
                : of(status, "internal_error", "Something went wrong in the server. Its log has this request's id.");
    }

    /** The usual error body. */
    Reply reply(String requestId) {
        return Reply.json(status, body(requestId));
    }

    byte[] body(String requestId) {
        return JsonWriter.object(json -> {
            json.writeObjectFieldStart("error");
            json.writeStringField("type", type());
            json.writeStringField("code", error.code());
            json.writeStringField("message", error.getMessage());
            json.writeStringField("param", error.param());
            json.writeStringField("request_id", requestId);
            json.writeArrayFieldStart("field_errors");
            for (FieldError field : error.fieldErrors()) {
                json.writeStartObject();
                json.writeStringField("field", field.field());
                json.writeStringField("code", field.code());
                json.writeStringField("message", field.message());
                json.writeEndObject();
            }
            json.writeEndArray();
            json.writeEndObject();
        });
    }

    private String type() {
        if (IDEMPOTENCY_CODES.contains(error.code())) {
            return "idempotency_error";
        }
        return switch (status) {
            case 401 -> "authentication_error";
            case 403 -> "authorization_error";
            case 429 -> "rate_limit_error";
            default -> status >= 500 ? "processing_error" : "invalid_request_error";
        };
    }

    /** Renames an error's fields from the proto's names to REST's, such as {@code after_sequence} to {@code after}. */
    private static ApiException inRestNames(ApiException error, Descriptor requestType) {
        String param = error.param();
        if (param == null) {
            return error;
        }
        String restParam = restName(param, requestType);
        String message = error.getMessage();
        List<FieldError> fields = error.fieldErrors().stream()
                .map(field -> new FieldError(restName(field.field(), requestType), field.code(), field.message()))
                .toList();
        return new ApiException(
                error.status(),
                error.code(),
                message.startsWith(param + ":") ? restParam + message.substring(param.length()) : message,
                restParam,
                fields);
    }

    private static String restName(String field, Descriptor requestType) {
        return Shape.of(requestType).members().values().stream()
                .flatMap(List::stream)
                .filter(property -> property.field().getName().equals(field))
                .map(property -> property.name())
                .findFirst()
                .orElse(field);
    }
}
