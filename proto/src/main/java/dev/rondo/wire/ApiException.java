package dev.rondo.wire;

import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.rpc.BadRequest;
import com.google.rpc.ErrorInfo;
import io.grpc.Status;
import io.grpc.protobuf.StatusProto;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A refused call. It travels as a {@code google.rpc.Status} whose {@code ErrorInfo.reason} is the error's code in
 * capitals, and whose {@code BadRequest} lists the bad fields.
 */
public final class ApiException extends RuntimeException {
    public static final String VALIDATION_ERROR = "validation_error";
    private static final long serialVersionUID = 1;
    private static final String DOMAIN = "rondo";

    /** One bad field. Its path reads like {@code events[2].quantity}. */
    public record FieldError(String field, String code, String message) {}

    private final Status.Code status;
    private final String code;
    private final @Nullable String param;
    private final transient List<FieldError> fieldErrors;

    public ApiException(
            Status.Code status, String code, String message, @Nullable String param, List<FieldError> fieldErrors) {
        super(message, null, false, false);
        this.status = status;
        this.code = code;
        this.param = param;
        this.fieldErrors = List.copyOf(fieldErrors);
    }

    public ApiException(Status.Code status, String code, String message) {
        this(status, code, message, null, List.of());
    }

    public static ApiException invalid(List<FieldError> errors) {
        FieldError first = errors.get(0);
        String more = errors.size() > 1 ? " (and " + (errors.size() - 1) + " more)" : "";
        String message = first.field() + ": " + first.message() + more;
        return new ApiException(Status.Code.INVALID_ARGUMENT, VALIDATION_ERROR, message, first.field(), errors);
    }

    public static ApiException invalid(String field, String message) {
        return invalid(List.of(new FieldError(field, "invalid_value", message)));
    }

    /** A well-formed value that can't be used, such as an expired coupon. */
    public static ApiException unusable(String code, String param, String message) {
        return new ApiException(Status.Code.INVALID_ARGUMENT, code, message, param, List.of());
    }

    public static ApiException notFound(String kind, String param) {
        String message = "There is no such " + kind + ". Check " + param + ".";
        return new ApiException(Status.Code.NOT_FOUND, "resource_not_found", message, param, List.of());
    }

    /** Reads the error of a failed call, whether or not Rondo made it. */
    public static ApiException from(Throwable failure) {
        if (failure instanceof ApiException known) {
            return known;
        }
        com.google.rpc.Status details = StatusProto.fromThrowable(failure);
        return details == null
                ? new ApiException(Status.Code.INTERNAL, "internal_error", "Something went wrong in the server.")
                : from(details);
    }

    public static ApiException from(com.google.rpc.Status details) {
        Status.Code status = Status.fromCodeValue(details.getCode()).getCode();
        String code = status == Status.Code.UNAVAILABLE ? "service_unavailable" : "internal_error";
        String param = null;
        List<FieldError> fields = new ArrayList<>();
        try {
            for (Any detail : details.getDetailsList()) {
                if (detail.is(ErrorInfo.class)) {
                    ErrorInfo info = detail.unpack(ErrorInfo.class);
                    code = info.getReason().toLowerCase(Locale.ROOT);
                    param = info.getMetadataMap().get("param");
                } else if (detail.is(BadRequest.class)) {
                    for (var bad : detail.unpack(BadRequest.class).getFieldViolationsList()) {
                        String reason = bad.getReason().toLowerCase(Locale.ROOT);
                        fields.add(new FieldError(bad.getField(), reason, bad.getDescription()));
                    }
                }
            }
        } catch (InvalidProtocolBufferException e) {
            return new ApiException(status, code, "The details of an error could not be read: " + e.getMessage());
        }
        return new ApiException(status, code, details.getMessage(), param, fields);
    }

    public com.google.rpc.Status toProto() {
        var info = ErrorInfo.newBuilder().setDomain(DOMAIN).setReason(code.toUpperCase(Locale.ROOT));
        if (param != null) {
            info.putMetadata("param", param);
        }
        var details = com.google.rpc.Status.newBuilder()
                .setCode(status.value())
                .setMessage(getMessage())
                .addDetails(Any.pack(info.build()));
        if (!fieldErrors.isEmpty()) {
            var bad = BadRequest.newBuilder();
            fieldErrors.forEach(error -> bad.addFieldViolationsBuilder()
                    .setField(error.field())
                    .setReason(error.code().toUpperCase(Locale.ROOT))
                    .setDescription(error.message()));
            details.addDetails(Any.pack(bad.build()));
        }
        return details.build();
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }

    public Status.Code status() {
        return status;
    }

    /** Such as {@code coupon_expired}. */
    public String code() {
        return code;
    }

    public @Nullable String param() {
        return param;
    }

    public List<FieldError> fieldErrors() {
        return fieldErrors;
    }
}
