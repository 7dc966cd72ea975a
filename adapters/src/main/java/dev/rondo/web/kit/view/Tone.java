package dev.rondo.web.kit.view;

import java.util.Locale;

/** The meaning of a badge or notice, which picks its colour. */
public enum Tone {
    NEUTRAL,
    GOOD,
    INFO,
    WARNING,
    BAD;

    public String css() {
        return name().toLowerCase(Locale.ROOT);
    }
}
