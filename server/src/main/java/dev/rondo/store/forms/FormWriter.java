package dev.rondo.store.forms;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Writes the fields of one JSON object, and leaves out those that are null, zero, false or empty lists. */
public final class FormWriter {
    private final ObjectNode node;

    FormWriter(ObjectNode node) {
        this.node = node;
    }

    /** Text, an id or an instant. */
    public FormWriter text(String name, @Nullable Object value) {
        return when(value != null, () -> node.put(name, String.valueOf(value)));
    }

    public FormWriter number(String name, long value) {
        return when(value != 0, () -> node.put(name, value));
    }

    /** Writes a zero, since here it differs from no number. */
    public FormWriter optionalNumber(String name, @Nullable Number value) {
        return when(value != null, () -> node.put(name, requireNonNull(value).longValue()));
    }

    public FormWriter decimal(String name, @Nullable BigDecimal value) {
        return when(value != null, () -> node.put(name, value));
    }

    public FormWriter decimalUnlessZero(String name, BigDecimal value) {
        return decimal(name, value.signum() == 0 ? null : value);
    }

    public FormWriter flag(String name, boolean value) {
        return when(value, () -> node.put(name, true));
    }

    public <E extends Enum<E>> FormWriter word(String name, @Nullable E value, Vocabulary<E> words) {
        return text(name, value == null ? null : words.write(value));
    }

    public <T> FormWriter object(String name, @Nullable T value, BiConsumer<FormWriter, T> fields) {
        return when(value != null, () -> fields.accept(new FormWriter(node.putObject(name)), requireNonNull(value)));
    }

    /** Writes the value's fields among this object's own. */
    public <T> FormWriter inline(T value, BiConsumer<FormWriter, T> fields) {
        fields.accept(this, value);
        return this;
    }

    public <T> FormWriter objects(String name, List<T> values, BiConsumer<FormWriter, T> fields) {
        return when(
                !values.isEmpty(),
                () -> values.forEach(value -> fields.accept(
                        new FormWriter(node.withArrayProperty(name).addObject()), value)));
    }

    /** Texts, ids or numbers. */
    public FormWriter values(String name, List<?> values) {
        return when(!values.isEmpty(), () -> values.forEach(node.putArray(name)::addPOJO));
    }

    /** Texts or numbers, by key. */
    public FormWriter map(String name, Map<String, ?> values) {
        return when(!values.isEmpty(), () -> values.forEach(node.putObject(name)::putPOJO));
    }

    private FormWriter when(boolean present, Runnable write) {
        if (present) {
            write.run();
        }
        return this;
    }
}
