package dev.rondo.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Parses a request's body, and refuses whatever two parsers might read differently. */
public final class StrictJson {
    private static final int MAX_DEPTH = 32;
    /** Bounds the memory of the tree: a megabyte of {@code {},} would otherwise take fifty. */
    private static final int MAX_VALUES = 50_000;

    // The body's size is the limit on names and numbers, so that a long one is refused by its field's name.
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNumberLength(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private final JsonParser parser;
    private int values;

    private StrictJson(JsonParser parser) {
        this.parser = parser;
    }

    /**
     * An empty body is an empty object.
     *
     * @throws ApiException unless the body is one JSON object
     */
    public static Json.Members parse(byte[] body) {
        if (body.length == 0) {
            return new Json.Members(Map.of());
        }
        try (JsonParser parser = FACTORY.createParser(decode(body))) {
            return new StrictJson(parser).document();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String decode(byte[] body) {
        try {
            String text = StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(body))
                    .toString();
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (CharacterCodingException e) {
            throw refusal("The body is not valid UTF-8.");
        }
    }

    private Json.Members document() {
        try {
            JsonToken first = parser.nextToken();
            if (first == null) {
                return new Json.Members(Map.of());
            }
            if (first != JsonToken.START_OBJECT) {
                throw refusal("The body must be a JSON object.");
            }
            Json.Members members = members(1);
            if (parser.nextToken() != null) {
                throw refusal("The body goes on after its JSON object has ended.");
            }
            return members;
        } catch (IOException e) {
            // The parser's own message quotes the body, which may hold a secret.
            JsonLocation at = parser.currentLocation();
            throw refusal(
                    "The body is not valid JSON: see line " + at.getLineNr() + ", column " + at.getColumnNr() + ".");
        }
    }

    private Json value(int depth) throws IOException {
        if (++values > MAX_VALUES) {
            throw refusal("The body holds more than " + MAX_VALUES + " values.");
        }
        JsonToken token = parser.currentToken();
        if (token.isStructStart() && depth > MAX_DEPTH) {
            throw refusal("The body is nested more than " + MAX_DEPTH + " levels deep.");
        }
        return switch (token) {
            case START_OBJECT -> members(depth);
            case START_ARRAY -> items(depth);
            case VALUE_STRING -> new Json.Text(text());
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> new Json.Numeral(parser.getText());
            case VALUE_TRUE -> Json.Literal.TRUE;
            case VALUE_FALSE -> Json.Literal.FALSE;
            default -> Json.Literal.NULL;
        };
    }

    private Json.Members members(int depth) throws IOException {
        Map<String, Json> members = new LinkedHashMap<>();
        while (parser.nextToken() != JsonToken.END_OBJECT) {
            String name = text();
            if (members.containsKey(name)) {
                throw refusalHere("Is given twice.");
            }
            parser.nextToken();
            members.put(name, value(depth + 1));
        }
        return new Json.Members(members);
    }

    private Json.Items items(int depth) throws IOException {
        List<Json> items = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            items.add(value(depth + 1));
        }
        return new Json.Items(items);
    }

    private String text() throws IOException {
        String text = parser.getText();
        if (text.codePoints().anyMatch(point -> Character.getType(point) == Character.SURROGATE)) {
            throw refusalHere("Holds half of a surrogate pair, which is no character.");
        }
        return text;
    }

    /** Names the field, but lists no field error: none of the body is sent on, so there is nothing to add to it. */
    private ApiException refusalHere(String problem) {
        var path = new StringBuilder();
        for (var at = parser.getParsingContext(); !at.inRoot(); at = at.getParent()) {
            path.insert(0, at.inArray() ? "[" + at.getCurrentIndex() + "]" : "." + at.getCurrentName());
        }
        String field = Echo.of(path.substring(1));
        return ApiException.unusable(ApiException.VALIDATION_ERROR, field, field + ": " + problem);
    }

    private static ApiException refusal(String message) {
        return new ApiException(Status.Code.INVALID_ARGUMENT, ApiException.VALIDATION_ERROR, message);
    }
}
