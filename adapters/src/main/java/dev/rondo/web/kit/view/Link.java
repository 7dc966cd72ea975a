package dev.rondo.web.kit.view;

/** A link; {@code marked} is the main one among buttons, and the current one among tabs. */
public record Link(String text, String href, boolean marked) {
    public Link(String text, String href) {
        this(text, href, false);
    }
}
