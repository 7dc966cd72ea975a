package dev.rondo.openapi;

import build.buf.validate.FieldRules;
import build.buf.validate.StringRules;
import build.buf.validate.ValidateProto;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rondo.json.Property;

/** protovalidate's rules in the words of JSON Schema. */
final class Constraints {
    private Constraints() {}

    static FieldRules of(Property property) {
        return property.field().getOptions().getExtension(ValidateProto.field);
    }

    static void apply(FieldRules rules, ObjectNode schema) {
        text(rules.getString(), schema);
        limit(schema, "minimum", rules.getInt32().hasGte(), rules.getInt32().getGte());
        limit(schema, "maximum", rules.getInt32().hasLte(), rules.getInt32().getLte());
        limit(schema, "minimum", rules.getInt64().hasGte(), rules.getInt64().getGte());
        limit(schema, "maximum", rules.getInt64().hasLte(), rules.getInt64().getLte());
        if (rules.hasRepeated()) {
            var list = rules.getRepeated();
            limit(schema, "minItems", list.hasMinItems(), list.getMinItems());
            limit(schema, "maxItems", list.hasMaxItems(), list.getMaxItems());
            apply(list.getItems(), schema.withObjectProperty("items"));
        }
        if (rules.hasMap()) {
            var map = rules.getMap();
            limit(schema, "maxProperties", map.hasMaxPairs(), map.getMaxPairs());
            apply(map.getValues(), schema.withObjectProperty("additionalProperties"));
            if (map.hasKeys()) {
                apply(map.getKeys(), schema.putObject("propertyNames").put("type", "string"));
            }
        }
    }

    private static void text(StringRules rules, ObjectNode schema) {
        limit(schema, "minLength", rules.hasMinLen(), rules.getMinLen());
        limit(schema, "maxLength", rules.hasMaxLen(), rules.getMaxLen());
        if (rules.hasPattern()) {
            schema.put("pattern", rules.getPattern());
        }
        if (rules.getEmail()) {
            schema.put("format", "email");
        }
    }

    private static void limit(ObjectNode schema, String keyword, boolean present, long value) {
        if (present) {
            schema.put(keyword, value);
        }
    }
}
