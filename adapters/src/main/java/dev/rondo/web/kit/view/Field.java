package dev.rondo.web.kit.view;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An input. Its name is the path of the request's field that it fills, such as {@code products[0].name}. */
public record Field(
        Kind kind,
        String name,
        String label,
        String hint,
        List<Option> options,
        boolean required,
        boolean narrow,
        Part.@Nullable Condition condition,
        String autocomplete)
        implements Part {
    /** How the input is drawn and read. */
    public enum Kind {
        TEXT("text", "text"),
        EMAIL("email", "email"),
        PASSWORD("password", "text"),
        LINES("", "text"),
        /** Several values with commas between them. */
        LIST("text", "text"),
        NUMBER("text", "numeric"),
        DECIMAL("text", "decimal"),
        MONEY("text", "decimal"),
        /** Money that may be finer than a minor unit. */
        RATE("text", "decimal"),
        DATE("date", "text"),
        TIME("datetime-local", "text"),
        FILE("file", "text"),
        SELECT("", ""),
        RADIOS("radio", ""),
        CHECKBOXES("checkbox", ""),
        CHECKBOX("checkbox", "");

        public final String type;
        public final String keyboard;

        Kind(String type, String keyboard) {
            this.type = type;
            this.keyboard = keyboard;
        }

        public Field field(String name, String label) {
            return new Field(this, name, label, "", List.of(), false, false, null, "off");
        }
    }

    /** One of the values to choose from. */
    public record Option(String value, String label, String hint) {
        public Option(String value, String label) {
            this(value, label, "");
        }

        public Option(Enum<?> value, String label, String hint) {
            this(value.name(), label, hint);
        }
    }

    public Field hint(String text) {
        return new Field(kind, name, label, text, options, required, narrow, condition, autocomplete);
    }

    public Field of(List<Option> choices) {
        return new Field(kind, name, label, hint, choices, required, narrow, condition, autocomplete);
    }

    public Field of(Option... choices) {
        return of(List.of(choices));
    }

    /** Lets the browser fill it in, by one of HTML's names such as {@code postal-code}. */
    public Field filledAs(String token) {
        return new Field(kind, name, label, hint, options, required, narrow, condition, token);
    }

    public Field needed() {
        return new Field(kind, name, label, hint, options, true, narrow, condition, autocomplete);
    }

    /** Takes half the form's width, so that two fields share a line. */
    public Field half() {
        return new Field(kind, name, label, hint, options, required, true, condition, autocomplete);
    }

    /** Shown, and read, only while the condition holds. */
    public Field when(Part.Condition holds) {
        return new Field(kind, name, label, hint, options, required, narrow, holds, autocomplete);
    }

    public Field when(String other, List<String> values) {
        return when(new Part.Condition(other, values));
    }

    public Field when(String other, Enum<?>... values) {
        return when(other, Stream.of(values).map(Enum::name).toList());
    }
}
