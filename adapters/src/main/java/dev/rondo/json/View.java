package dev.rondo.json;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * What a request asked to see of a resource, or of each item of a list.
 *
 * @param url written into a list
 * @param fields the names to keep beside {@code id}; empty keeps all
 */
public record View(String url, Set<String> expand, Set<String> fields) {
    static final View PLAIN = new View("", Set.of(), Set.of());

    public static View of(Message request, String url) {
        Set<String> fields = names(request, "fields");
        if (fields.contains("created")) {
            fields.add("created_at");
        }
        return new View(url, names(request, "expand"), fields);
    }

    boolean shows(String name) {
        return fields.isEmpty() || name.equals("id") || fields.contains(name) || expand.contains(name);
    }

    private static Set<String> names(Message request, String fieldName) {
        Set<String> names = new HashSet<>();
        FieldDescriptor field = request.getDescriptorForType().findFieldByName(fieldName);
        if (field != null && request.getField(field) instanceof List<?> values) {
            values.forEach(value -> names.add(value.toString()));
        }
        return names;
    }
}
