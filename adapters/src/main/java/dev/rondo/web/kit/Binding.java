package dev.rondo.web.kit;

import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.RATE;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import dev.rondo.web.kit.view.Field;
import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Carries values between a form's fields and the message fields at the same paths. */
record Binding(Dates dates, String currency) {
    /** One step of a path: a name, then an index or a map's key. A dot within brackets is part of the key. */
    private static final Pattern STEP = Pattern.compile("(\\w+)(?:\\[([^]]+)])?(?:\\.(.+))?");

    /** @throws IllegalArgumentException with what is wrong with the text */
    void write(Message.Builder message, String path, Field.Kind kind, String text) {
        Matcher step = step(path);
        FieldDescriptor field = message.getDescriptorForType().findFieldByName(step.group(1));
        if (field.isMapField()) {
            Message.Builder entry = message.newBuilderForField(field);
            write(entry, "key", TEXT, step.group(2));
            write(entry, "value", kind, text);
            message.addRepeatedField(field, entry.build());
        } else if (step.group(3) == null && field.isRepeated()) {
            message.addRepeatedField(field, parse(field, kind, text));
        } else if (step.group(3) == null) {
            message.setField(field, parse(field, kind, text));
        } else if (field.isRepeated()) {
            int index = Integer.parseInt(step.group(2));
            while (message.getRepeatedFieldCount(field) <= index) {
                message.addRepeatedField(
                        field, message.newBuilderForField(field).build());
            }
            write(message.getRepeatedFieldBuilder(field, index), step.group(3), kind, text);
        } else {
            write(message.getFieldBuilder(field), step.group(3), kind, text);
        }
    }

    /** The message's value at the path as text for an input; an empty list if it has none. */
    List<String> read(Message message, String path, Field.Kind kind) {
        return values(message, path).stream().map(value -> print(value, kind)).toList();
    }

    static List<?> values(Message message, String path) {
        Matcher step = step(path);
        FieldDescriptor field = message.getDescriptorForType().findFieldByName(step.group(1));
        Object value = field == null ? null : message.getAllFields().get(field);
        if (value == null || field.isMapField()) {
            return List.of();
        }
        if (value instanceof List<?> items) {
            if (step.group(2) == null) {
                return items;
            }
            value = items.get(Integer.parseInt(step.group(2)));
        }
        return step.group(3) == null ? List.of(value) : values((Message) value, step.group(3));
    }

    private Object parse(FieldDescriptor field, Field.Kind kind, String text) {
        return switch (field.getJavaType()) {
            case LONG -> kind == MONEY ? Amounts.minor(text, currency) : Amounts.whole(Amounts.decimal(text));
            case INT -> small(Amounts.whole(Amounts.decimal(text)));
            case BOOLEAN -> Boolean.valueOf(text);
            case ENUM -> field.getEnumType().findValueByName(text);
            case MESSAGE -> dates.read(text);
            default ->
                switch (kind) {
                    case RATE -> Amounts.rate(text, currency).toPlainString();
                    case DECIMAL -> Amounts.decimal(text.replaceFirst("%$", "")).toPlainString();
                    default -> text;
                };
        };
    }

    private String print(Object value, Field.Kind kind) {
        if (value instanceof Timestamp time) {
            return dates.local(time).toString();
        }
        if (value instanceof EnumValueDescriptor constant) {
            return constant.getName();
        }
        // A coupon's amount may have no currency. Its form then asks for one.
        if (kind == MONEY && currency.isEmpty()) {
            return "";
        }
        return kind == MONEY || kind == RATE
                ? Amounts.plain(new BigDecimal(value.toString()), currency)
                : value.toString();
    }

    private static int small(long number) {
        if (number > Integer.MAX_VALUE) {
            throw new IllegalArgumentException("is too large");
        }
        return (int) number;
    }

    private static Matcher step(String path) {
        Matcher step = STEP.matcher(path);
        if (!step.matches()) {
            throw new IllegalStateException("Not a path: " + path);
        }
        return step;
    }
}
