package dev.rondo.simulation.story;

import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Puts the parts of a story into English. */
final class Words {
    private Words() {}

    static String of(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    static String of(Duration time) {
        Duration rest = time.minusDays(time.toDays());
        String clock = "%d:%02d:%02d".formatted(rest.toHours(), rest.toMinutesPart(), rest.toSecondsPart());
        String days = time.toDays() + (time.toDays() == 1 ? " day" : " days");
        return rest.isZero() ? days : time.toDays() == 0 ? clock : days + " and " + clock;
    }

    /** Those of the parts that are not null, with commas between. */
    static String list(String... parts) {
        return Stream.of(parts).filter(Objects::nonNull).collect(Collectors.joining(", "));
    }
}
