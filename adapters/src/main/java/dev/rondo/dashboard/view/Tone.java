package dev.rondo.dashboard.view;

import java.util.Locale;

/** What a colour says. */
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
