package dev.rondo.store.forms;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jooq.JSON;

/**
 * One kind of JSON value in the database. It carries its version as {@code v}; one without it is version 1.
 *
 * @param name for an error message
 */
public record Form<T>(String name, int version, BiConsumer<FormWriter, T> writer, Function<FormReader, T> reader) {
    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
            .build();

    public JSON write(T value) {
        return json(tree(value));
    }

    public T read(JSON json) {
        return read(parse(json));
    }

    /** As an array, each of whose items has its version. */
    public JSON writeAll(List<T> values) {
        return json(
                MAPPER.createArrayNode().addAll(values.stream().map(this::tree).toList()));
    }

    public List<T> readAll(JSON json) {
        return parse(json).valueStream().map(this::read).toList();
    }

    /** A user's own keys and texts, which have no version. */
    public static JSON writeTexts(Map<String, String> texts) {
        ObjectNode node = MAPPER.createObjectNode();
        texts.forEach(node::put);
        return json(node);
    }

    public static Map<String, String> readTexts(JSON json) {
        return FormReader.entries(parse(json), JsonNode::asText);
    }

    private ObjectNode tree(T value) {
        ObjectNode node = MAPPER.createObjectNode().put("v", version);
        writer.accept(new FormWriter(node), value);
        return node;
    }

    private T read(JsonNode node) {
        int found = node.path("v").asInt(1);
        if (found != version) {
            throw new IllegalStateException(
                    "A stored %s is of version %d, and this release reads version %d".formatted(name, found, version));
        }
        return reader.apply(new FormReader(node));
    }

    private static JSON json(JsonNode node) {
        try {
            return JSON.json(MAPPER.writeValueAsString(node));
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("A value can't be stored", e);
        }
    }

    private static JsonNode parse(JSON json) {
        try {
            return MAPPER.readTree(json.data());
        } catch (JsonProcessingException e) {
            throw new IllegalStateException("A stored value can't be read", e);
        }
    }
}
