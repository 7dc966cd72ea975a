package dev.rondo.store.events;

import dev.rondo.billing.EventType;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.wire.ApiException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The event types that a list of names and patterns selects. */
public record EventTypes(Set<String> names) {
    private static final List<String> NAMES =
            Stream.of(EventType.values()).map(EventType::wireName).toList();
    public static final EventTypes ALL = new EventTypes(Set.copyOf(NAMES));

    /** No pattern at all selects every type. One that selects nothing is refused, since its reader would wait for ever. */
    public static EventTypes matching(List<String> patterns, String field) {
        Set<String> names = new HashSet<>();
        for (String pattern : patterns) {
            List<String> matches =
                    NAMES.stream().filter(name -> matches(pattern, name)).toList();
            if (matches.isEmpty()) {
                throw ApiException.invalid(
                        field,
                        "has \"" + Inputs.clipped(pattern)
                                + "\", which is neither a pattern such as subscription.* nor one of " + NAMES);
            }
            names.addAll(matches);
        }
        return patterns.isEmpty() ? ALL : new EventTypes(Set.copyOf(names));
    }

    /** Refuses a caller who may not read all that these events carry, rather than leave some out. */
    public void authorize(Caller caller) {
        names.stream()
                .map(name ->
                        name.startsWith("invoice.") || name.startsWith("credit_note.") || name.startsWith("dispute.")
                                ? "invoices:read"
                                : "subscriptions:read")
                .sorted()
                .forEach(caller::require);
    }

    private static boolean matches(String pattern, String name) {
        return pattern.equals("*")
                || pattern.equals(name)
                || pattern.equals(name.substring(0, name.indexOf('.')) + ".*");
    }
}
