package dev.rondo.store.forms;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/** The words under which an enum's constants are stored. Release 0.1.0 wrote them in capitals within JSON. */
public final class Vocabulary<E extends Enum<E>> {
    private final Function<E, String> word;
    private final Map<String, E> constants = new HashMap<>();

    Vocabulary(Class<E> type, Function<E, String> word) {
        this.word = word;
        for (E constant : type.getEnumConstants()) {
            constants.put(word.apply(constant), constant);
        }
    }

    public String write(E constant) {
        return word.apply(constant);
    }

    public E read(String stored) {
        return requireNonNull(constants.get(stored.toLowerCase(Locale.ROOT)), () -> "Not a stored word: " + stored);
    }
}
