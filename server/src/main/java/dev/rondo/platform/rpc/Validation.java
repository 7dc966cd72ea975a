package dev.rondo.platform.rpc;

import build.buf.protovalidate.Validator;
import build.buf.protovalidate.ValidatorFactory;
import build.buf.protovalidate.exceptions.ValidationException;
import build.buf.validate.FieldPathElement;
import build.buf.validate.Violation;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import dev.rondo.v1.OptionsProto;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds every bad field of a request: by the protos' rules, and by those that hold for any field of a type. */
final class Validation {
    private static final int MAX_ERRORS = 100;

    /** Longer lists are refused unread, since the faults of all their items might not fit in memory. */
    private static final int MAX_ITEMS = 1000;

    private final Validator rules = ValidatorFactory.newBuilder().build();

    void check(Message request, com.google.rpc.@Nullable Status objection) {
        Map<String, FieldError> errors = new LinkedHashMap<>();
        if (objection != null) {
            ApiException found = ApiException.from(objection);
            if (!found.code().equals(ApiException.VALIDATION_ERROR)
                    || found.fieldErrors().isEmpty()) {
                throw found;
            }
            found.fieldErrors().forEach(error -> errors.putIfAbsent(error.field(), error));
        }
        Consumer<FieldError> report = error -> {
            if (errors.size() < MAX_ERRORS) {
                errors.putIfAbsent(error.field(), error);
            }
        };
        checkTypes(request, "", report);
        try {
            rules.validate(request).getViolations().forEach(violation -> report.accept(error(violation.toProto())));
        } catch (ValidationException e) {
            throw new IllegalStateException(
                    "The rules of " + request.getDescriptorForType().getName() + " are broken", e);
        }
        if (!errors.isEmpty()) {
            throw ApiException.invalid(List.copyOf(errors.values()));
        }
    }

    private static void checkTypes(Message message, String prefix, Consumer<FieldError> report) {
        for (int number : message.getUnknownFields().asMap().keySet()) {
            report.accept(new FieldError(prefix + number, "unknown_field", "is not a field of this request"));
        }
        message.getAllFields().forEach((field, value) -> {
            String path = prefix + field.getName();
            if (value instanceof List<?> items && items.size() > MAX_ITEMS) {
                throw ApiException.invalid(path, "has more than " + MAX_ITEMS + " items, which no list may have");
            }
            if (field.isMapField()) {
                for (Object entry : (List<?>) value) {
                    ((Message) entry).getAllFields().forEach((part, text) -> checkValue(part, text, path, report));
                }
            } else if (value instanceof List<?> items) {
                for (int i = 0; i < items.size(); i++) {
                    checkValue(field, items.get(i), path + '[' + i + ']', report);
                }
            } else {
                checkValue(field, value, path, report);
            }
        });
    }

    private static void checkValue(FieldDescriptor field, Object value, String path, Consumer<FieldError> report) {
        Optional<String> fault = Optional.empty();
        if (value instanceof String text) {
            if (text.indexOf('\0') >= 0) {
                fault = Optional.of("must not contain a NUL character");
            } else if (field.getOptions().getExtension(OptionsProto.decimal)) {
                fault = Inputs.decimalFault(text);
            }
        } else if (value instanceof Timestamp time) {
            fault = time.getNanos() < 0 || time.getNanos() > 999_999_999
                    ? Optional.of("is not a valid time")
                    : Inputs.instantFault(time.getSeconds());
        } else if (value instanceof EnumValueDescriptor constant && constant.getIndex() <= 0) {
            fault = Optional.of(
                    "is not one of the values of " + constant.getType().getName());
        } else if (value instanceof Message nested) {
            checkTypes(nested, path + '.', report);
        }
        fault.ifPresent(message -> report.accept(new FieldError(path, "invalid_value", message)));
    }

    private static FieldError error(Violation violation) {
        var path = new StringBuilder();
        for (FieldPathElement element : violation.getField().getElementsList()) {
            path.append(path.isEmpty() ? "" : ".").append(element.getFieldName());
            if (element.hasIndex()) {
                path.append('[').append(element.getIndex()).append(']');
            } else if (element.hasStringKey()) {
                path.append('.').append(Inputs.clipped(element.getStringKey()));
            }
        }
        String code = violation.getRuleId().equals("required") ? "required" : "invalid_value";
        String message = violation.getMessage().replaceFirst("^value ", "");
        return new FieldError(path.toString(), code, violation.getForKey() ? "key " + message : message);
    }
}
