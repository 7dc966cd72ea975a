package dev.rondo.openapi;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import dev.rondo.json.Property;
import dev.rondo.json.Shape;
import dev.rondo.json.Style;
import dev.rondo.json.Words;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The schemas of messages, added to the document as they are first used. A message has one schema as a reply, where
 * every field is present, and another as input, where most may be left out and the limits apply.
 */
final class Schemas {
    /** The protos can't say that a timestamp or an enum is never absent. By convention, these never are. */
    private static final Set<String> NEVER_NULL = Set.of("created_at", "updated_at", "status", "type");

    private final ObjectNode components;
    private final Comments comments;
    private final Set<Descriptor> sparse;

    /** The types in {@code sparse} are those of which a request may ask for only some fields. */
    Schemas(ObjectNode components, Comments comments, Set<Descriptor> sparse) {
        this.components = components;
        this.comments = comments;
        this.sparse = sparse;
    }

    ObjectNode reply(Descriptor type) {
        return component(name(type), schema -> fillReply(schema, type));
    }

    /** The fields in {@code inPath} are no part of the body. */
    ObjectNode input(Descriptor type, List<String> inPath) {
        String name = name(type).contains("Request") ? name(type) : name(type) + "Input";
        return component(name, schema -> {
            describe(schema.put("type", "object"), comments.of(type));
            ObjectNode properties = schema.put("additionalProperties", false).putObject("properties");
            Shape.of(type).members().forEach((member, named) -> {
                if (!inPath.contains(member)) {
                    Property property = named.get(0);
                    boolean required = Constraints.of(property).getRequired();
                    ObjectNode field = parameter(property);
                    if (property.field().isMapField()) {
                        field.set("additionalProperties", nullable(field.withObjectProperty("additionalProperties")));
                    }
                    properties.set(member, describe(required ? field : nullable(field), description(property)));
                    if (required) {
                        schema.withArrayProperty("required").add(member);
                    }
                }
            });
        });
    }

    /** A field as input, with its limits. */
    ObjectNode parameter(Property property) {
        ObjectNode schema = collection(property, value(property, true));
        Constraints.apply(Constraints.of(property), schema);
        return schema;
    }

    String description(Property property) {
        String note = switch (property.kind()) {
            case ID -> "A UUID, or `" + property.idPrefix() + "_` and 26 characters.";
            case DECIMAL -> "An exact decimal; input may also be a string.";
            default -> "";
        };
        return (comments.of(property.field()) + " " + note).strip();
    }

    static ObjectNode describe(ObjectNode node, String description) {
        return description.isEmpty() ? node : node.put("description", description);
    }

    private void fillReply(ObjectNode schema, Descriptor type) {
        Shape shape = Shape.of(type);
        ObjectNode properties =
                describe(schema.put("type", "object"), comments.of(type)).putObject("properties");
        ArrayNode required = JsonNodeFactory.instance.arrayNode();
        if (!shape.object().isEmpty()) {
            properties
                    .putObject("object")
                    .put("type", "string")
                    .putArray("enum")
                    .add(shape.object());
            required.add("object");
        }
        shape.members().forEach((name, named) -> {
            Property first = named.get(0);
            properties.set(name, named.size() == 1 ? replyField(first) : sharedField(type, named));
            if (!first.omitAbsent() && !first.expansion()) {
                required.add(name);
            }
        });
        if (shape.isList()) {
            properties.putObject("url").put("type", "string").put("description", "The path of this list.");
            required.add("url");
        }
        if (sparse.contains(type)) {
            describe(
                    schema,
                    comments.of(type) + " Every field but the expansions is present, unless `fields` names fewer.");
            required.removeAll().add("id");
        }
        if (!required.isEmpty()) {
            schema.set("required", required);
        }
    }

    private ObjectNode replyField(Property property) {
        ObjectNode schema = collection(property, value(property, false));
        boolean mayBeAbsent = property.field().hasPresence()
                || property.nullIfEmpty()
                || (property.kind() == Property.Kind.WORD && !property.field().isRepeated());
        boolean declaredOptional = property.field().toProto().getProto3Optional();
        boolean neverNull = property.omitAbsent() || (!declaredOptional && NEVER_NULL.contains(property.name()));
        String note = property.expansion() ? " Only with `expand=" + property.name() + "`." : "";
        return describe(mayBeAbsent && !neverNull ? nullable(schema) : schema, (description(property) + note).strip());
    }

    /** Fields of one name are either a choice, or a summary that its expansion replaces. */
    private ObjectNode sharedField(Descriptor owner, List<Property> named) {
        Property last = named.get(named.size() - 1);
        if (!last.expansion()) {
            ObjectNode choice = JsonNodeFactory.instance.objectNode();
            named.forEach(property -> choice.withArrayProperty("anyOf").add(value(property, false)));
            return choice;
        }
        Descriptor summary = named.get(0).field().getMessageType();
        Descriptor whole = last.field().getMessageType();
        // Generated clients handle unions badly, so summary and expansion share a schema that requires the summary's
        // fields.
        return nullable(component(name(owner) + whole.getName(), schema -> {
            fillReply(schema, whole);
            Shape.of(summary).members().keySet().forEach(schema.putArray("required")::add);
            describe(schema, comments.of(summary) + " With `expand=" + last.name() + "`: " + comments.of(last.field()));
        }));
    }

    private ObjectNode value(Property property, boolean input) {
        ObjectNode schema = JsonNodeFactory.instance.objectNode();
        return switch (property.kind()) {
            case TEXT, ID -> schema.put("type", "string");
            case DECIMAL -> schema.put("type", "number");
            case BYTES -> schema.put("type", "string").put("contentEncoding", "base64");
            case INT32 -> schema.put("type", "integer").put("format", "int32");
            case INT64 -> schema.put("type", "integer").put("format", "int64");
            case BOOLEAN -> schema.put("type", "boolean");
            case TIMESTAMP -> schema.put("type", "string").put("format", "date-time");
            case WORD -> words(property.valueField().getEnumType());
            case MESSAGE -> {
                Descriptor type = property.valueField().getMessageType();
                yield input ? input(type, List.of()) : reply(type);
            }
        };
    }

    private ObjectNode words(EnumDescriptor type) {
        return component(name(type), schema -> {
            Words words = Words.of(type);
            words.all().forEach(schema.put("type", "string").putArray("enum")::add);
            var description = new StringBuilder(comments.of(type)).append('\n');
            for (EnumValueDescriptor value : type.getValues()) {
                String word = words.word(value, Style.EPD);
                String other = words.word(value, Style.PREFIXED);
                String alias = Objects.equals(word, other) ? "" : " (`" + other + "` in the prefixed style)";
                if (word != null && !(alias + comments.of(value)).isEmpty()) {
                    description
                            .append("\n- `")
                            .append(word)
                            .append('`')
                            .append(alias)
                            .append(": ")
                            .append(comments.of(value));
                }
            }
            describe(schema, description.toString().strip());
        });
    }

    private static ObjectNode collection(Property property, ObjectNode value) {
        if (!property.field().isRepeated()) {
            return value;
        }
        boolean map = property.field().isMapField();
        return value.objectNode()
                .put("type", map ? "object" : "array")
                .set(map ? "additionalProperties" : "items", value);
    }

    private static ObjectNode nullable(ObjectNode schema) {
        if (schema.has("type")) {
            return schema.set("type", schema.arrayNode().add(schema.get("type")).add("null"));
        }
        ObjectNode either = schema.objectNode();
        either.putArray("anyOf").add(schema).addObject().put("type", "null");
        return either;
    }

    private ObjectNode component(String name, Consumer<ObjectNode> fill) {
        if (!components.has(name)) {
            fill.accept(components.putObject(name));
        }
        return components.objectNode().put("$ref", "#/components/schemas/" + name);
    }

    private static String name(GenericDescriptor type) {
        return type.getFullName()
                .substring(type.getFile().getPackage().length())
                .replace(".", "");
    }
}
