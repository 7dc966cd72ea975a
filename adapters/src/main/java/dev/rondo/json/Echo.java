package dev.rondo.json;

/** A client's text, made fit to quote in an error or a log. */
public final class Echo {
    private static final int MAX_LENGTH = 100;

    private Echo() {}

    public static String of(String text) {
        var echo = new StringBuilder();
        text.codePoints().limit(MAX_LENGTH).forEach(point -> {
            boolean unprintable = Character.isISOControl(point) || Character.getType(point) == Character.SURROGATE;
            echo.appendCodePoint(unprintable ? '?' : point);
        });
        return echo.length() < text.length() ? echo + "…" : echo.toString();
    }
}
