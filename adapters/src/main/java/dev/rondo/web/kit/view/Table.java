package dev.rondo.web.kit.view;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Rows under headings, with totals or links to other pages below. */
public record Table(List<Column> columns, List<List<Text>> rows, Facts totals, List<Link> pages) implements Block {
    /** A heading, and how its cells are laid out. */
    public record Column(String title, String css) {
        public static Column text(String title) {
            return new Column(title, "text");
        }

        public static Column number(String title) {
            return new Column(title, "number");
        }

        /** Sentences. On a small screen they go below the rest of their row. */
        public static Column prose(String title) {
            return new Column(title, "prose");
        }

        /** Left out on a small screen. */
        public static Column extra(String title) {
            return new Column(title, "extra");
        }

        /** A number that is left out on a small screen. */
        public static Column extraNumber(String title) {
            return new Column(title, "number extra");
        }
    }

    public Table(Column... columns) {
        this(List.of(columns), new ArrayList<>(), new Facts(), new ArrayList<>());
    }

    public void row(Object... cells) {
        rows.add(Stream.of(cells).map(Text::of).toList());
    }

    @CanIgnoreReturnValue
    public Table paged(List<Link> neighbours) {
        pages.addAll(neighbours);
        return this;
    }

    public Block or(Block ifEmpty) {
        return rows.isEmpty() ? ifEmpty : this;
    }
}
