package dev.rondo.json;

import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.rondo.v1.OptionsProto;

/**
 * A field as JSON sees it.
 *
 * @param kind of the value, of each item of a list, or of each value of a map
 * @param idPrefix empty unless the kind is {@link Kind#ID}
 * @param omitAbsent whether an absent value is left out, instead of written as null
 * @param nullIfEmpty whether the empty string counts as absent
 */
public record Property(
        FieldDescriptor field,
        String name,
        Kind kind,
        String idPrefix,
        boolean omitAbsent,
        boolean nullIfEmpty,
        boolean expansion) {

    /** The types of value that the API has. */
    public enum Kind {
        TEXT,
        ID,
        DECIMAL,
        INT32,
        INT64,
        BOOLEAN,
        WORD,
        TIMESTAMP,
        BYTES,
        MESSAGE
    }

    static Property of(FieldDescriptor field) {
        var options = field.getOptions();
        String restName = options.getExtension(OptionsProto.restName);
        return new Property(
                field,
                restName.isEmpty() ? field.getName() : restName,
                kindOf(field),
                options.getExtension(OptionsProto.idPrefix),
                options.getExtension(OptionsProto.omitAbsent) || field.getRealContainingOneof() != null,
                options.getExtension(OptionsProto.nullIfEmpty),
                options.getExtension(OptionsProto.expansion));
    }

    /** The field that gives the type of a value: for a map, that of its entries' values. */
    public FieldDescriptor valueField() {
        return valueField(field);
    }

    private static FieldDescriptor valueField(FieldDescriptor field) {
        return field.isMapField() ? field.getMessageType().findFieldByNumber(2) : field;
    }

    private static Kind kindOf(FieldDescriptor field) {
        FieldDescriptor value = valueField(field);
        return switch (value.getJavaType()) {
            case STRING -> {
                if (field.getOptions().getExtension(OptionsProto.decimal)) {
                    yield Kind.DECIMAL;
                }
                yield field.getOptions().hasExtension(OptionsProto.idPrefix) ? Kind.ID : Kind.TEXT;
            }
            case INT -> Kind.INT32;
            case LONG -> Kind.INT64;
            case BOOLEAN -> Kind.BOOLEAN;
            case ENUM -> Kind.WORD;
            case MESSAGE ->
                value.getMessageType().getFullName().equals("google.protobuf.Timestamp")
                        ? Kind.TIMESTAMP
                        : Kind.MESSAGE;
            case BYTE_STRING -> Kind.BYTES;
            case FLOAT, DOUBLE ->
                throw new IllegalArgumentException(field.getFullName() + " has no JSON form. Use a string.");
        };
    }
}
