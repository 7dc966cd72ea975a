package dev.rondo.web.kit;

import com.linecorp.armeria.common.QueryParams;
import dev.rondo.web.kit.view.Part.RowButton;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** What a form's fields hold, by name. The rows of a list are the names that begin {@code list[0].} and so on. */
final class Entries {
    private static final int MOST_ROWS = 100;

    private final Map<String, List<String>> values = new HashMap<>();

    Entries(QueryParams posted) {
        posted.names()
                .forEach(name -> values.put(
                        name,
                        posted.getAll(name).stream()
                                .map(text -> text.replace("\r\n", "\n").strip())
                                .toList()));
        String grown = posted.get(RowButton.ADD);
        if (grown != null) {
            addRow(grown);
        }
        Matcher removed = Pattern.compile("(.+)\\[(\\d{1,3})]").matcher(posted.get(RowButton.REMOVE, ""));
        if (removed.matches()) {
            removeRow(removed.group(1), Integer.parseInt(removed.group(2)));
        }
    }

    Map<String, List<String>> all() {
        return values;
    }

    List<String> all(String name) {
        return values.getOrDefault(name, List.of()).stream()
                .filter(text -> !text.isEmpty())
                .toList();
    }

    String get(String name) {
        return all(name).stream().findFirst().orElse("");
    }

    int rows(String list) {
        return (int) IntStream.range(0, MOST_ROWS)
                .takeWhile(i -> values.keySet().stream().anyMatch(name -> name.startsWith(row(list, i) + '.')))
                .count();
    }

    static String row(String list, int index) {
        return list + '[' + index + ']';
    }

    private void addRow(String list) {
        values.put(row(list, rows(list)) + '.', List.of());
    }

    private void removeRow(String list, int index) {
        int rows = rows(list);
        for (int i = index; i < rows; i++) {
            String from = row(list, i) + '.';
            for (String name : List.copyOf(values.keySet())) {
                if (name.startsWith(from)) {
                    List<String> moved = values.remove(name);
                    if (i > index) {
                        values.put(row(list, i - 1) + '.' + name.substring(from.length()), moved);
                    }
                }
            }
        }
    }
}
