package dev.rondo.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.net.http.HttpHeaders;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** An HTTP reply, with the checks that tests make of one. Expected JSON has single quotes. */
public record Reply(int status, HttpHeaders headers, String body) {
    public JsonNode json() {
        return Api.json(body);
    }

    public String id() {
        return ok().text("/id");
    }

    public String text(String pointer) {
        return json().requiredAt(pointer).asText();
    }

    public String header(String name) {
        return headers.firstValue(name).orElse(null);
    }

    /** One field of each item of a list. */
    public List<String> column(String pointer) {
        return column(ok().json().get("data"), pointer);
    }

    public static List<String> column(Iterable<JsonNode> items, String pointer) {
        List<String> values = new ArrayList<>();
        items.forEach(item -> values.add(item.requiredAt(pointer).asText()));
        return values;
    }

    @CanIgnoreReturnValue
    public Reply ok() {
        assertThat(status).as(body).isBetween(200, 202);
        return this;
    }

    @CanIgnoreReturnValue
    public Reply is(int expected) {
        assertThat(status).as(body).isEqualTo(expected);
        return this;
    }

    /** A success whose body has at least the expected fields. */
    @CanIgnoreReturnValue
    public Reply has(String expected) {
        assertHas(ok().json(), expected);
        return this;
    }

    @CanIgnoreReturnValue
    public Reply refused(int expectedStatus, String code) {
        assertThat(is(expectedStatus).text("/error/code")).as(body).isEqualTo(code);
        return this;
    }

    /** A validation error that names exactly these fields. */
    @CanIgnoreReturnValue
    public Reply invalid(String... fields) {
        refused(400, "validation_error");
        assertThat(column(json().at("/error/field_errors"), "/field")).as(body).containsExactlyInAnyOrder(fields);
        return this;
    }

    /** Objects may have more fields than expected, arrays no more items. A date stands for its midnight in UTC. */
    public static void assertHas(JsonNode actual, String expected) {
        compare(actual, Api.json(expected), "", actual);
    }

    private static void compare(JsonNode actual, JsonNode expected, String path, JsonNode whole) {
        if (expected.isObject() && actual.isObject() && !expected.isEmpty()) {
            expected.properties()
                    .forEach(field ->
                            compare(actual.path(field.getKey()), field.getValue(), path + "/" + field.getKey(), whole));
        } else if (expected.isArray() && actual.isArray() && expected.size() == actual.size()) {
            IntStream.range(0, expected.size())
                    .forEach(i -> compare(actual.get(i), expected.get(i), path + "/" + i, whole));
        } else if (expected.asText().matches("\\d{4}-\\d\\d-\\d\\d")) {
            assertThat(actual.asText()).as("%s of %s", path, whole).matches(expected.asText() + "T00:00:00(\\.000)?Z");
        } else {
            assertThat(actual.toString()).as("%s of %s", path, whole).isEqualTo(expected.toString());
        }
    }
}
