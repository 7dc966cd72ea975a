package dev.rondo.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import dev.rondo.v1.Cursors;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes any message as one line of JSON. Equal messages give equal bytes. */
public final class JsonWriter {
    private static final JsonFactory FACTORY = new JsonFactory();

    /** Writes the members of an object that no message describes. */
    @FunctionalInterface
    public interface Members {
        void writeTo(JsonGenerator json) throws IOException;
    }

    private final JsonGenerator json;
    private final Style style;

    private JsonWriter(JsonGenerator json, Style style) {
        this.json = json;
        this.style = style;
    }

    public static byte[] bytes(Message message, Style style) {
        return bytes(message, style, View.PLAIN);
    }

    public static byte[] bytes(Message message, Style style, View view) {
        return object(json -> new JsonWriter(json, style).members(message, view));
    }

    public static byte[] object(Members members) {
        var bytes = new ByteArrayOutputStream(2048);
        try (JsonGenerator json = FACTORY.createGenerator(bytes)) {
            json.writeStartObject();
            members.writeTo(json);
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private void members(Message message, View view) throws IOException {
        Shape shape = Shape.of(message.getDescriptorForType());
        if (shape.isList()) {
            page(message, shape, view);
            return;
        }
        if (!shape.object().isEmpty() && view.shows("object")) {
            json.writeStringField("object", shape.object());
        }
        for (var member : shape.members().entrySet()) {
            Property property = view.shows(member.getKey()) ? choose(message, member.getValue(), view) : null;
            if (property != null) {
                member(message, property, View.PLAIN);
            }
        }
    }

    private void page(Message page, Shape shape, View itemView) throws IOException {
        json.writeStringField("object", shape.object());
        for (List<Property> named : shape.members().values()) {
            Property property = named.get(0);
            if (page.getField(property.field()) instanceof Cursors cursors) {
                String prefix = shape.itemIdPrefix();
                json.writeObjectFieldStart(property.name());
                json.writeStringField("next", cursors.hasNext() ? cursor(prefix, cursors.getNext()) : null);
                json.writeStringField("previous", cursors.hasPrevious() ? cursor(prefix, cursors.getPrevious()) : null);
                json.writeEndObject();
            } else {
                member(page, property, itemView);
            }
        }
        json.writeStringField("url", itemView.url());
    }

    private String cursor(String prefix, String cursor) {
        return prefix.isEmpty() ? cursor : style.id(prefix, cursor);
    }

    /**
     * Picks among the fields that share a JSON name: the last that is present, or else one to write as null. Returns
     * null if the member is to be left out.
     */
    private static @Nullable Property choose(Message message, List<Property> named, View view) {
        Property chosen = null;
        for (Property property : named) {
            boolean wanted = !property.expansion() || view.expand().contains(property.name());
            if (wanted && ((chosen == null && !property.omitAbsent()) || isPresent(message, property))) {
                chosen = property;
            }
        }
        return chosen;
    }

    private static boolean isPresent(Message message, Property property) {
        if (property.nullIfEmpty()) {
            return !message.getField(property.field()).equals("");
        }
        return !property.field().hasPresence() || message.hasField(property.field());
    }

    private void member(Message message, Property property, View view) throws IOException {
        FieldDescriptor field = property.field();
        json.writeFieldName(property.name());
        if (!isPresent(message, property)) {
            json.writeNull();
        } else if (field.isMapField()) {
            map(property, (List<?>) message.getField(field));
        } else if (field.isRepeated()) {
            json.writeStartArray();
            for (Object item : (List<?>) message.getField(field)) {
                value(property, item, view);
            }
            json.writeEndArray();
        } else {
            value(property, message.getField(field), view);
        }
    }

    private void map(Property property, List<?> entries) throws IOException {
        FieldDescriptor key = property.field().getMessageType().findFieldByNumber(1);
        Map<String, Object> sorted = new TreeMap<>();
        for (Object item : entries) {
            Message entry = (Message) item;
            sorted.put(entry.getField(key).toString(), entry.getField(property.valueField()));
        }
        json.writeStartObject();
        for (var entry : sorted.entrySet()) {
            json.writeFieldName(entry.getKey());
            value(property, entry.getValue(), View.PLAIN);
        }
        json.writeEndObject();
    }

    private void value(Property property, Object value, View view) throws IOException {
        switch (property.kind()) {
            case TEXT -> json.writeString((String) value);
            case ID -> json.writeString(style.id(property.idPrefix(), (String) value));
            case DECIMAL -> decimal((String) value);
            case INT32, INT64 -> json.writeNumber(((Number) value).longValue());
            case BOOLEAN -> json.writeBoolean((Boolean) value);
            case WORD -> {
                var constant = (EnumValueDescriptor) value;
                json.writeString(Words.of(constant.getType()).word(constant, style));
            }
            case TIMESTAMP -> json.writeString(style.timestamp((Timestamp) value));
            case BYTES -> json.writeBinary(((ByteString) value).toByteArray());
            case MESSAGE -> {
                json.writeStartObject();
                members((Message) value, view);
                json.writeEndObject();
            }
        }
    }

    private void decimal(String text) throws IOException {
        if (text.isEmpty()) {
            json.writeNull();
        } else if (Scalars.isJsonNumber(text)) {
            json.writeNumber(text);
        } else {
            json.writeNumber(new BigDecimal(text));
        }
    }
}
