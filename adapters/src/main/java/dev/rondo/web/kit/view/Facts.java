package dev.rondo.web.kit.view;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.List;

/** Labelled values. */
public record Facts(List<Fact> facts) implements Block {
    /** One labelled value. */
    public record Fact(String label, Text text) {}

    public Facts() {
        this(new ArrayList<>());
    }

    /** Leaves out a value that is empty. */
    @CanIgnoreReturnValue
    public Facts add(String label, Object value) {
        Text text = Text.of(value);
        if (!text.value().isEmpty()) {
            facts.add(new Fact(label, text));
        }
        return this;
    }
}
