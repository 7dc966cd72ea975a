package dev.rondo.web.kit;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.web.kit.view.Field;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Puts the server's refusals beside the fields that caused them. */
final class Refusals {
    private Refusals() {}

    /** Adds to {@code byField} what belongs to a field that is shown, and returns the rest. */
    static List<String> place(ApiException refusal, List<Field> shown, Map<String, String> byField) {
        List<FieldError> errors = refusal.fieldErrors().isEmpty()
                ? List.of(new FieldError(requireNonNullElse(refusal.param(), ""), refusal.code(), refusal.getMessage()))
                : refusal.fieldErrors();
        List<String> rest = new ArrayList<>();
        for (FieldError error : errors) {
            shown.stream()
                    .filter(field -> concerns(error.field(), field.name()))
                    .findFirst()
                    .ifPresentOrElse(
                            field -> byField.putIfAbsent(field.name(), sentence(field.label(), error.message())),
                            () -> rest.add(sentence(label(error.field()), error.message())));
        }
        return rest;
    }

    private static boolean concerns(String path, String name) {
        return name.equals(path)
                || name.replaceAll("\\[(\\w+)]$", ".$1").equals(path)
                || name.startsWith(path + '.')
                || name.startsWith(path + '[')
                || path.startsWith(name + '[');
    }

    private static String label(String path) {
        return Labels.sentence(path.replaceAll(".*\\.|\\[.*|_id$", ""));
    }

    /** A field's error is either a sentence, or the end of one that begins with the field. */
    private static String sentence(String label, String message) {
        if (message.isEmpty() || Character.isUpperCase(message.charAt(0))) {
            return message;
        }
        return label + " " + message.replaceFirst("^value ", "") + (message.endsWith(".") ? "" : ".");
    }
}
