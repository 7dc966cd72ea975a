package dev.rondo.json;

import com.google.protobuf.ByteString;
import dev.rondo.wire.Ids;
import dev.rondo.wire.Times;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Base64;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads single values, whether they came in a body, a query or a path. */
final class Scalars {
    private static final int MAX_NUMBER_LENGTH = 64;
    private static final Pattern JSON_NUMBER = Pattern.compile("-?(0|[1-9][0-9]*)(\\.[0-9]+)?([eE][+-]?[0-9]+)?");
    // Nine digits of exponent are as many as BigDecimal is sure to take.
    private static final Pattern NUMBER = Pattern.compile("-?[0-9]+(\\.[0-9]+)?([eE][+-]?[0-9]{1,9})?");
    private static final Instant FIRST = Instant.parse("0001-01-01T00:00:00Z");
    private static final Instant LAST = Instant.parse("9999-12-31T23:59:59Z");

    private Scalars() {}

    static boolean isJsonNumber(String text) {
        return JSON_NUMBER.matcher(text).matches();
    }

    /** The text of a value, if its JSON type suits the property. */
    static @Nullable String text(Property property, Json json) {
        String string = json instanceof Json.Text text ? text.value() : null;
        String number = json instanceof Json.Numeral numeral ? numeral.text() : null;
        return switch (property.kind()) {
            case TEXT, ID, WORD, TIMESTAMP, BYTES -> string;
            case INT32, INT64 -> number;
            case DECIMAL -> number != null ? number : string;
            case BOOLEAN ->
                json instanceof Json.Literal literal && literal != Json.Literal.NULL ? literal.name() : null;
            case MESSAGE -> null;
        };
    }

    /** The value as protobuf holds it, or null if the text is not what {@link #expectation} says. */
    static @Nullable Object parse(Property property, String text) {
        try {
            return switch (property.kind()) {
                case TEXT -> text;
                case ID -> id(text);
                case DECIMAL -> isNumber(text) ? text : null;
                case INT32 -> isNumber(text) ? new BigDecimal(text).intValueExact() : null;
                case INT64 -> isNumber(text) ? new BigDecimal(text).longValueExact() : null;
                case BOOLEAN -> bool(text);
                case WORD -> Words.of(property.valueField().getEnumType()).value(text);
                case TIMESTAMP -> {
                    Instant instant = OffsetDateTime.parse(text).toInstant();
                    yield instant.isBefore(FIRST) || instant.isAfter(LAST) ? null : Times.timestamp(instant);
                }
                case BYTES -> ByteString.copyFrom(Base64.getDecoder().decode(text));
                case MESSAGE -> null;
            };
        } catch (ArithmeticException | DateTimeParseException | IllegalArgumentException e) {
            return null;
        }
    }

    /** Text that is no id is passed on, for the server to find nothing by it. */
    static String id(String text) {
        return Ids.parse(text).map(UUID::toString).orElse(text);
    }

    static String expectation(Property property) {
        return switch (property.kind()) {
            case TEXT, ID -> "Must be a string.";
            case DECIMAL -> "Must be a decimal number, such as 19.99, of at most " + MAX_NUMBER_LENGTH + " characters.";
            case INT32 -> "Must be a whole number that fits in 32 bits.";
            case INT64 -> "Must be a whole number that fits in 64 bits.";
            case BOOLEAN -> "Must be true or false.";
            case WORD ->
                "Must be one of: "
                        + String.join(
                                ", ",
                                Words.of(property.valueField().getEnumType()).all()) + ".";
            case TIMESTAMP -> "Must be an RFC 3339 instant, such as 2026-05-06T00:00:00Z.";
            case BYTES -> "Must be a string in base64, without line breaks.";
            case MESSAGE -> "Must be an object.";
        };
    }

    private static boolean isNumber(String text) {
        return text.length() <= MAX_NUMBER_LENGTH && NUMBER.matcher(text).matches();
    }

    private static @Nullable Boolean bool(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true" -> true;
            case "false" -> false;
            default -> null;
        };
    }
}
