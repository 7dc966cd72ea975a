package dev.rondo.web.kit.view;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A form with what was typed into it.
 *
 * @param errors by the name of the field
 * @param focus how the name of the field that takes the focus begins; null for none
 */
public record FormBlock(
        Part.Group body,
        Map<String, List<String>> values,
        Map<String, String> errors,
        Map<String, String> tokens,
        @Nullable String focus,
        Button button,
        @Nullable String cancel)
        implements Block {
    /** The button that sends the form; the script presses an {@code automatic} one. */
    public record Button(String text, boolean destructive, boolean automatic) {}

    public String value(Field field) {
        List<String> given = values.getOrDefault(field.name(), List.of());
        return field.kind() == Field.Kind.PASSWORD ? "" : String.join(", ", given);
    }

    public boolean chosen(Field field, String value) {
        return values.getOrDefault(field.name(), List.of()).contains(value);
    }

    /** The first field with an error, or else the one that was asked for. */
    public boolean focused(Field field) {
        return body.fields()
                .filter(other -> errors.isEmpty()
                        ? focus != null && other.name().startsWith(focus)
                        : errors.containsKey(other.name()))
                .findFirst()
                .filter(field::equals)
                .isPresent();
    }

    /** A folded group opens when it has an error, or something typed in it. */
    public boolean open(Part.Group group) {
        return group.fields()
                .anyMatch(field -> errors.containsKey(field.name())
                        || (field.kind() != Field.Kind.SELECT && !value(field).isEmpty()));
    }

    public String encoding() {
        return body.fields().anyMatch(field -> field.kind() == Field.Kind.FILE)
                ? "multipart/form-data"
                : "application/x-www-form-urlencoded";
    }
}
