package dev.rondo.api.parties;

/** A detail that has not its form. The message follows the field's name, and says what would do. */
public final class Malformed extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Malformed(String message) {
        super(message, null, false, false);
    }
}
