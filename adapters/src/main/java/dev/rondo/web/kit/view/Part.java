package dev.rondo.web.kit.view;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One part of a form. */
public sealed interface Part permits Field, Part.Group, Part.Warning, Part.RowButton {
    /** Holds while the field {@code name} has one of the values. */
    record Condition(String name, List<String> values) {}

    /** Fields that belong together; if {@code folded}, they are shown on request. */
    record Group(
            String title,
            String hint,
            List<Part> parts,
            boolean folded,
            @Nullable Condition condition) implements Part {
        public static Group of(String title, String hint, Part... parts) {
            return new Group(title, hint, List.of(parts), false, null);
        }

        public Group fold() {
            return new Group(title, hint, parts, true, condition);
        }

        public Group when(String name, List<String> values) {
            return new Group(title, hint, parts, folded, new Condition(name, values));
        }

        public Stream<Field> fields() {
            return parts.stream().flatMap(part -> {
                if (part instanceof Group group) {
                    return group.fields();
                }
                return part instanceof Field field ? Stream.of(field) : Stream.empty();
            });
        }
    }

    /** A warning among the fields, which applies only while its condition holds. */
    record Warning(String text, Condition condition) implements Part {}

    /** Adds a row to the list at {@code path}, or removes the row at it. */
    record RowButton(String text, String action, String path) implements Part {
        public static final String ADD = "_add";
        public static final String REMOVE = "_remove";
    }
}
