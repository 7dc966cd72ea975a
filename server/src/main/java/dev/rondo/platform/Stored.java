package dev.rondo.platform;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.cfg.MutableConfigOverride;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import org.jooq.JSON;

/** How values look in the database: records as JSON without their nulls, zeros and empty lists, and enums as words in lower case. */
public final class Stored {
    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .addModule(new JavaTimeModule().addDeserializer(Instant.class, new InstantReader()))
            .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
            .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
            .visibility(PropertyAccessor.IS_GETTER, Visibility.NONE)
            .defaultPropertyInclusion(
                    JsonInclude.Value.construct(JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
            .withConfigOverride(boolean.class, Stored::omitDefault)
            .withConfigOverride(int.class, Stored::omitDefault)
            .withConfigOverride(long.class, Stored::omitDefault)
            .withConfigOverride(List.class, Stored::omitDefault)
            .withConfigOverride(Map.class, Stored::omitDefault)
            .build();

    /** A subscription has a dozen instants, and the JDK's general parser would take most of the time of reading it. */
    private static final class InstantReader extends JsonDeserializer<Instant> {
        @Override
        public Instant deserialize(JsonParser parser, DeserializationContext context) throws IOException {
            String text = parser.getText();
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
    }

    private Stored() {}

    public static JSON json(Object value) {
        try {
            return JSON.json(MAPPER.writeValueAsString(value));
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(
                    "Can't store a " + value.getClass().getSimpleName(), e);
        }
    }

    public static <T> T read(JSON json, Class<T> type) {
        try {
            return MAPPER.readValue(json.data(), type);
        } catch (JsonProcessingException e) {
            throw new IllegalStateException("A stored " + type.getSimpleName() + " can't be read", e);
        }
    }

    public static Map<String, String> readMap(JSON json) {
        Map<String, String> map = new TreeMap<>();
        read(json, JsonNode.class)
                .properties()
                .forEach(entry -> map.put(entry.getKey(), entry.getValue().asText()));
        return map;
    }

    private static void omitDefault(MutableConfigOverride type) {
        type.setIncludeAsProperty(
                JsonInclude.Value.construct(JsonInclude.Include.NON_DEFAULT, JsonInclude.Include.ALWAYS));
        type.setSetterInfo(JsonSetter.Value.forValueNulls(Nulls.AS_EMPTY));
    }

    public static String word(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }

    public static <E extends Enum<E>> E constant(String word, Class<E> type) {
        return Enum.valueOf(type, word.toUpperCase(Locale.ROOT));
    }
}
