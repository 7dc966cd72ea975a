package dev.rondo.web.kit.view;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A title, what can be done, and blocks from top to bottom. */
public final class Page {
    private static final int BUTTONS = 2;

    private final String title;
    private final List<Link> actions = new ArrayList<>();
    private final List<Block> blocks = new ArrayList<>();
    private String summary = "";
    private @Nullable Link parent;
    private @Nullable Text badge;

    public Page(String title) {
        this.title = title;
    }

    @CanIgnoreReturnValue
    public Page under(String text, String href) {
        parent = new Link(text, href);
        return this;
    }

    @CanIgnoreReturnValue
    public Page saying(String text) {
        summary = text;
        return this;
    }

    @CanIgnoreReturnValue
    public Page marked(Text status) {
        badge = status;
        return this;
    }

    @CanIgnoreReturnValue
    public Page offering(List<Link> links) {
        actions.addAll(links);
        return this;
    }

    @CanIgnoreReturnValue
    public Page add(Block block) {
        blocks.add(block);
        return this;
    }

    public String title() {
        return title;
    }

    public String summary() {
        return summary;
    }

    public @Nullable Link parent() {
        return parent;
    }

    public @Nullable Text badge() {
        return badge;
    }

    public List<Link> buttons() {
        return actions.size() > BUTTONS + 1 ? actions.subList(0, BUTTONS) : actions;
    }

    /** The actions that don't fit beside the title. */
    public List<Link> menu() {
        return actions.subList(buttons().size(), actions.size());
    }

    public List<Block> blocks() {
        return blocks;
    }

    /** A page with a form is kept narrow. */
    public boolean narrow() {
        return blocks.stream().anyMatch(FormBlock.class::isInstance);
    }
}
