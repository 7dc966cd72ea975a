package dev.rondo.db;

/** Rondo cannot start as configured. The message is one line that tells the operator what to mend. */
public final class SetupException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public SetupException(String message) {
        super(oneLine(message));
    }

    public SetupException(String message, Throwable cause) {
        super(oneLine(message), cause);
    }

    private static String oneLine(String message) {
        return message.strip().replaceAll("\\s*\\R\\s*", " ");
    }
}
