package dev.rondo.json;

import dev.rondo.wire.ApiException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Splits a query into parameters. Unlike Armeria's parser it drops nothing, and a semicolon is just text. */
public final class QueryString {
    private QueryString() {}

    /** Throws {@link ApiException} if a percent sign begins no escape. */
    public static Map<String, List<String>> parse(String query) {
        Map<String, List<String>> parameters = new LinkedHashMap<>();
        for (String pair : query.split("&", -1)) {
            if (!pair.isEmpty()) {
                String[] parts = pair.split("=", 2);
                String name = decode(parts[0], parts[0]);
                parameters
                        .computeIfAbsent(name, key -> new ArrayList<>())
                        .add(parts.length == 1 ? "" : decode(name, parts[1]));
            }
        }
        return parameters;
    }

    private static String decode(String name, String text) {
        try {
            return URLDecoder.decode(text, StandardCharsets.UTF_8);
        } catch (IllegalArgumentException e) {
            throw ApiException.invalid(Echo.of(name), "Has a broken escape. Write a percent sign as %25.");
        }
    }
}
