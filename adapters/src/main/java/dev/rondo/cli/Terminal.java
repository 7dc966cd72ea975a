package dev.rondo.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Prints users' text where a person reads it. */
public final class Terminal {
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]+");

    private Terminal() {}

    /** The text on one line, without the characters that a terminal would obey. */
    public static String line(String text) {
        return CONTROL.matcher(text).replaceAll(" ");
    }

    /** A row for each item, and a column for each of the JSON pointers, headed by its first segment. */
    static void table(PrintWriter out, Iterable<JsonNode> items, String... columns) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(Stream.of(columns)
                .map(column -> column.split("/", -1)[1].toUpperCase(Locale.ROOT))
                .toList());
        items.forEach(item ->
                rows.add(Stream.of(columns).map(column -> cell(item.at(column))).toList()));
        String format = IntStream.range(0, columns.length)
                .map(i ->
                        rows.stream().mapToInt(row -> row.get(i).length()).max().orElseThrow())
                .mapToObj(width -> "%-" + width + "s")
                .collect(Collectors.joining("  "));
        rows.forEach(row -> out.println(format.formatted(row.toArray()).stripTrailing()));
    }

    private static String cell(JsonNode value) {
        return value.isNull() ? "-" : line(value.asText());
    }
}
