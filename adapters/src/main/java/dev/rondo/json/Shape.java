package dev.rondo.json;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.rondo.v1.OptionsProto;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The JSON form of a message type, worked out once. */
public final class Shape {
    private static final Map<Descriptor, Shape> KNOWN = new ConcurrentHashMap<>();

    private final String object;
    private final Map<String, List<Property>> members = new LinkedHashMap<>();
    private final @Nullable FieldDescriptor updateMask;

    private Shape(Descriptor type) {
        object = type.getOptions().getExtension(OptionsProto.object);
        updateMask = type.findFieldByName("update_mask");
        for (FieldDescriptor field : type.getFields()) {
            if (!field.equals(updateMask)) {
                Property property = Property.of(field);
                members.computeIfAbsent(property.name(), name -> new ArrayList<>(1))
                        .add(property);
            }
        }
    }

    public static Shape of(Descriptor type) {
        return KNOWN.computeIfAbsent(type, Shape::new);
    }

    /** The constant written as {@code object}, or empty. */
    public String object() {
        return object;
    }

    public boolean isList() {
        return object.equals("list");
    }

    /** The properties by JSON name, in the order declared. Several may share a name. */
    public Map<String, List<Property>> members() {
        return Collections.unmodifiableMap(members);
    }

    /** The first property of that JSON name. */
    public @Nullable Property property(String name) {
        List<Property> named = members.get(name);
        return named == null ? null : named.get(0);
    }

    /** The prefix of the {@code id} of a list's items, or empty. */
    String itemIdPrefix() {
        Property data = property("data");
        Property id = data == null || data.kind() != Property.Kind.MESSAGE
                ? null
                : of(data.field().getMessageType()).property("id");
        return id == null ? "" : id.idPrefix();
    }

    @Nullable
    FieldDescriptor updateMask() {
        return updateMask;
    }
}
