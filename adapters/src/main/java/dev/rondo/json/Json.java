package dev.rondo.json;

import java.util.List;
import java.util.Map;

/** A parsed JSON value. Numbers keep the text they came as, so none is rounded or expanded. */
public sealed interface Json {
    record Members(Map<String, Json> byName) implements Json {}

    record Items(List<Json> values) implements Json {}

    record Text(String value) implements Json {}

    record Numeral(String text) implements Json {}

    enum Literal implements Json {
        TRUE,
        FALSE,
        NULL
    }
}
