package dev.rondo.platform;

import java.util.Locale;

/** An enum's constant as a word in lower case. For enums whose names are themselves the stored or published form. */
public final class EnumWords {
    private EnumWords() {}

    public static String word(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }

    public static <E extends Enum<E>> E constant(String word, Class<E> type) {
        return Enum.valueOf(type, word.toUpperCase(Locale.ROOT));
    }
}
