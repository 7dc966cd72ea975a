package dev.rondo.web.kit.view;

import org.jspecify.annotations.Nullable;

/**
 * A value in a table or a list of facts.
 *
 * @param detail a quieter second line, or empty
 * @param tone makes it a badge
 */
public record Text(
        String value,
        String detail,
        @Nullable String href,
        @Nullable Tone tone,
        boolean code) {
    public static Text of(Object value) {
        return value instanceof Text text ? text : new Text(value.toString(), "", null, null, false);
    }

    public static Text badge(String value, Tone tone) {
        return new Text(value, "", null, tone, false);
    }

    public static Text code(String value) {
        return new Text(value, "", null, null, true);
    }

    public Text to(String address) {
        return new Text(value, detail, address, tone, code);
    }

    public Text over(String secondLine) {
        return new Text(value, secondLine, href, tone, code);
    }
}
