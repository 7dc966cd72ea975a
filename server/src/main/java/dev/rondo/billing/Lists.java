package dev.rondo.billing;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Changes to immutable lists. */
public final class Lists {
    private Lists() {}

    public static <T> List<T> join(List<T> first, List<T> second) {
        if (first.isEmpty() || second.isEmpty()) {
            return List.copyOf(first.isEmpty() ? second : first);
        }
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    public static <T> List<T> plus(List<T> items, T item) {
        return join(items, List.of(item));
    }

    /** Replaces the item that has the same key, or adds it at the end. */
    public static <T> List<T> put(List<T> items, T item, Function<T, Object> key) {
        List<T> changed = new ArrayList<>(items);
        for (int i = 0; i < changed.size(); i++) {
            if (key.apply(changed.get(i)).equals(key.apply(item))) {
                changed.set(i, item);
                return List.copyOf(changed);
            }
        }
        changed.add(item);
        return List.copyOf(changed);
    }
}
