package dev.rondo.store.forms;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads the fields of one JSON object. A number, flag, list or map that is absent is zero, false or empty. */
public final class FormReader {
    private final JsonNode node;

    FormReader(JsonNode node) {
        this.node = node;
    }

    public String text(String name) {
        return node.required(name).asText();
    }

    public UUID id(String name) {
        return UUID.fromString(text(name));
    }

    /** A subscription has a dozen instants, and the JDK's general parser would take most of the time of reading it. */
    public Instant time(String name) {
        String text = text(name);
        if (text.length() != "2026-01-31T09:30:00Z".length()) {
            return Instant.parse(text);
        }
        IntUnaryOperator pair = at -> Integer.parseInt(text, at, at + 2, 10);
        return LocalDateTime.of(
                        Integer.parseInt(text, 0, 4, 10),
                        pair.applyAsInt(5),
                        pair.applyAsInt(8),
                        pair.applyAsInt(11),
                        pair.applyAsInt(14),
                        pair.applyAsInt(17))
                .toInstant(ZoneOffset.UTC);
    }

    public long number(String name) {
        return node.path(name).asLong();
    }

    public int count(String name) {
        return node.path(name).asInt();
    }

    public BigDecimal decimal(String name) {
        return node.required(name).decimalValue();
    }

    public BigDecimal decimalOrZero(String name) {
        return node.has(name) ? decimal(name).stripTrailingZeros() : BigDecimal.ZERO;
    }

    public boolean flag(String name) {
        return node.path(name).asBoolean();
    }

    public <E extends Enum<E>> E word(String name, Vocabulary<E> words) {
        return words.read(text(name));
    }

    public <T> T object(String name, Function<FormReader, T> fields) {
        return fields.apply(new FormReader(node.required(name)));
    }

    /** What {@code read}, which is one of the other methods, gives for the field; null if it is absent. */
    public <T> @Nullable T optional(String name, Function<String, T> read) {
        return node.has(name) ? read.apply(name) : null;
    }

    public <T> @Nullable T optionalObject(String name, Function<FormReader, T> fields) {
        return node.has(name) ? object(name, fields) : null;
    }

    public <T> List<T> objects(String name, Function<FormReader, T> fields) {
        return values(name, item -> fields.apply(new FormReader(item)));
    }

    public <T> List<T> values(String name, Function<JsonNode, T> read) {
        return node.has(name) ? node.get(name).valueStream().map(read).toList() : List.of();
    }

    public <T> Map<String, T> map(String name, Function<JsonNode, T> read) {
        return node.has(name) ? entries(node.get(name), read) : Map.of();
    }

    static <T> Map<String, T> entries(JsonNode object, Function<JsonNode, T> read) {
        Map<String, T> map = new TreeMap<>();
        object.properties().forEach(entry -> map.put(entry.getKey(), read.apply(entry.getValue())));
        return Collections.unmodifiableMap(map);
    }
}
