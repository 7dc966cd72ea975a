package dev.rondo.web.kit.view;

import java.util.List;
import java.util.Map;

/** One part of a page. */
public sealed interface Block
        permits Table,
                Facts,
                Chart,
                FormBlock,
                Block.Section,
                Block.Notice,
                Block.Empty,
                Block.Tabs,
                Block.Search,
                Block.DateRange,
                Block.Stats,
                Block.Shares,
                Block.Timeline,
                Block.Secret,
                Block.Picture,
                Block.Embedded,
                Block.Columns,
                Block.Live,
                Block.Progress {
    /** A block under a heading. */
    record Section(String title, List<Link> actions, Block body) implements Block {
        public Section(String title, Block body) {
            this(title, List.of(), body);
        }
    }

    /** A coloured message, such as a warning or a refusal. */
    record Notice(Tone tone, String text) implements Block {}

    /** Replaces an empty list, and says how to fill it. Without a title it is one quiet line. */
    record Empty(String title, String advice, List<Link> actions) implements Block {
        public Empty(String advice) {
            this("", advice, List.of());
        }
    }

    /** Views of the same list. */
    record Tabs(String label, List<Link> links) implements Block {}

    /** A search box that keeps the list's other filters. */
    record Search(String label, String query, Map<String, String> kept) implements Block {}

    /** Two dates that narrow a list, each empty for no limit. They are sent as {@code from} and {@code to}. */
    record DateRange(String from, String to) implements Block {}

    /** Headline figures. */
    record Stats(List<Facts.Fact> figures) implements Block {}

    /** Counts, each drawn as its share of the largest. */
    record Shares(List<Share> shares, long largest) implements Block {}

    /** One of the {@link Shares}. */
    record Share(Text label, long count) {}

    /** What happened, newest first. */
    record Timeline(List<Moment> moments) implements Block {}

    /** One entry of a {@link Timeline}. */
    record Moment(Text what, String when, Tone tone) {}

    /** Text to copy. */
    record Secret(String text) implements Block {}

    /** An image that Rondo serves. */
    record Picture(String address, String description) implements Block {}

    /** A page of Rondo's within the page, which can run no script. */
    record Embedded(String address, String description) implements Block {}

    /** A wide column and a narrow one, which follows it on a small screen. */
    record Columns(List<Block> wide, List<Block> narrow) implements Block {}

    /** A block that the script draws again whenever a request to {@code signal} is answered. */
    record Live(String signal, Block body) implements Block {}

    /** How far some work has come. */
    record Progress(String label, long done, long total) implements Block {}
}
