package dev.rondo.json;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.FieldMask;
import com.google.protobuf.Message;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Builds a request from a path, a query and a body, in that order. It never throws on bad input: it keeps what it can
 * read, and notes every field that it can't.
 */
public final class RequestReader {
    private static final int MAX_ERRORS = 100;
    private static final Set<String> CURSORS = Set.of("starting_after", "ending_before");

    private final Message.Builder request;
    private final Shape shape;
    private final Set<FieldDescriptor> inPath = new HashSet<>();
    // Sorted, so that the order of a body's keys makes no difference to idempotency.
    private final Set<String> cleared = new TreeSet<>();
    private final List<FieldError> errors = new ArrayList<>();

    public RequestReader(Message prototype) {
        request = prototype.newBuilderForType();
        shape = Shape.of(prototype.getDescriptorForType());
    }

    public void path(String name, String text) {
        Property property = Objects.requireNonNull(shape.property(name), name);
        inPath.add(property.field());
        store(request, property, parse(property, name, text));
    }

    public void query(Map<String, List<String>> parameters) {
        parameters.forEach((name, values) -> {
            Property property = shape.property(name);
            int bracket = name.indexOf('[');
            Property map = bracket > 0 && name.endsWith("]") ? shape.property(name.substring(0, bracket)) : null;
            if (property != null && !inPath.contains(property.field())) {
                parameter(property, values);
            } else if (map != null && map.field().isMapField()) {
                put(request, map, name.substring(bracket + 1, name.length() - 1), single(map, name, values));
            } else {
                unknownParameter(name);
            }
        });
    }

    public void body(Json.Members body) {
        members(request, body, "");
    }

    public void unknownParameter(String name) {
        reject(name, "unknown_parameter", "Is not a query parameter of this route.");
    }

    public void unknownField(String path) {
        reject(path, "unknown_field", "Is not a field of this request.");
    }

    /** Notes a bad field, unless something is already known to be wrong with it. */
    public void reject(String path, String code, String message) {
        if (errors.size() < MAX_ERRORS) {
            String field = Echo.of(path);
            if (errors.stream().noneMatch(error -> error.field().equals(field))) {
                errors.add(new FieldError(field, code, message));
            }
        }
    }

    public Message request() {
        FieldDescriptor mask = shape.updateMask();
        if (mask != null && !cleared.isEmpty()) {
            request.setField(mask, FieldMask.newBuilder().addAllPaths(cleared).build());
        }
        return request.build();
    }

    /** Everything that was wrong, or null if nothing was. */
    public @Nullable ApiException objection() {
        return errors.isEmpty() ? null : ApiException.invalid(errors);
    }

    private void parameter(Property property, List<String> values) {
        String name = property.name();
        if (property.field().isMapField()) {
            reject(name, "invalid_type", "Give each entry as " + name + "[key]=value.");
        } else if (property.field().isRepeated()) {
            values.stream()
                    .flatMap(list -> List.of(list.split(",", -1)).stream())
                    .filter(item -> !item.isBlank())
                    .forEach(item -> store(request, property, parse(property, name, item.strip())));
        } else {
            store(request, property, single(property, name, values));
        }
    }

    private @Nullable Object single(Property property, String name, List<String> values) {
        String text = values.get(0);
        if (values.size() > 1) {
            reject(name, "invalid_value", "Is given more than once.");
            return null;
        }
        if (text.isEmpty() && property.kind() == Property.Kind.ID) {
            // To the server an empty filter is no filter, and an unset variable would list everyone's records.
            reject(name, "invalid_value", "Is empty. Give an id, or leave it out.");
            return null;
        }
        return parse(property, name, CURSORS.contains(name) ? Scalars.id(text) : text);
    }

    private void members(Message.Builder message, Json.Members members, String prefix) {
        Shape known = Shape.of(message.getDescriptorForType());
        members.byName().forEach((name, json) -> {
            Property property = known.property(name);
            if (property == null) {
                unknownField(prefix + name);
            } else if (prefix.isEmpty() && inPath.contains(property.field())) {
                reject(name, "unknown_field", "Is given by the path. Leave it out of the body.");
            } else {
                member(message, property, json, prefix);
            }
        });
    }

    private void member(Message.Builder message, Property property, Json json, String prefix) {
        String path = prefix + property.name();
        if (json == Json.Literal.NULL) {
            clear(prefix, path);
        } else if (property.field().isMapField()) {
            entries(message, property, json, path);
        } else if (!property.field().isRepeated()) {
            store(message, property, value(message, property, json, path));
        } else if (!(json instanceof Json.Items items)) {
            reject(path, "invalid_type", "Must be an array.");
        } else if (items.values().isEmpty()) {
            clear(prefix, path);
        } else {
            for (int i = 0; i < items.values().size(); i++) {
                Object item = value(message, property, items.values().get(i), path + "[" + i + "]");
                // A blank keeps the place of a bad item, so that the server's errors count items as the client does.
                store(message, property, item == null ? blank(message, property) : item);
            }
        }
    }

    private void entries(Message.Builder message, Property property, Json json, String path) {
        if (!(json instanceof Json.Members entries)) {
            reject(path, "invalid_type", "Must be an object.");
            return;
        }
        entries.byName().forEach((key, value) -> {
            if (value == Json.Literal.NULL) {
                clear(path, path + "." + key);
            } else {
                Message.Builder entry = message.newBuilderForField(property.field());
                put(message, property, key, value(entry, property, value, path + "." + key));
            }
        });
    }

    /** An array is replaced whole, so a null inside one of its items only means left out. */
    private void clear(String parent, String path) {
        if (!parent.contains("[")) {
            cleared.add(path);
        }
    }

    private @Nullable Object value(Message.Builder parent, Property property, Json json, String path) {
        if (property.kind() == Property.Kind.MESSAGE && json instanceof Json.Members members) {
            Message.Builder child = parent.newBuilderForField(property.valueField());
            members(child, members, path + ".");
            return child.build();
        }
        String text = Scalars.text(property, json);
        if (text == null) {
            reject(path, "invalid_type", Scalars.expectation(property));
            return null;
        }
        return parse(property, path, text);
    }

    private @Nullable Object parse(Property property, String path, String text) {
        Object value = Scalars.parse(property, text);
        if (value == null) {
            reject(path, "invalid_value", Scalars.expectation(property));
        }
        return value;
    }

    private static Object blank(Message.Builder message, Property property) {
        FieldDescriptor field = property.field();
        return switch (property.kind()) {
            case TEXT, ID, DECIMAL -> "";
            case INT32 -> Integer.valueOf(0);
            case INT64 -> Long.valueOf(0);
            case BOOLEAN -> false;
            case BYTES -> ByteString.EMPTY;
            case WORD -> field.getEnumType().getValues().get(0);
            case TIMESTAMP, MESSAGE -> message.newBuilderForField(field).build();
        };
    }

    private static void put(Message.Builder message, Property map, String key, @Nullable Object value) {
        if (value != null) {
            Message.Builder entry = message.newBuilderForField(map.field());
            entry.setField(entry.getDescriptorForType().findFieldByNumber(1), key);
            message.addRepeatedField(
                    map.field(), entry.setField(map.valueField(), value).build());
        }
    }

    private static void store(Message.Builder message, Property property, @Nullable Object value) {
        if (value == null) {
            return;
        }
        if (property.field().isRepeated()) {
            message.addRepeatedField(property.field(), value);
        } else {
            message.setField(property.field(), value);
        }
    }
}
