package dev.rondo.cli;

/** A command could not do its work. The message is printed as one line, and the exit status is 1. */
public final class CommandFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;

    public CommandFailure(String message) {
        this(message, 0);
    }

    CommandFailure(String message, int status) {
        super(message);
        this.status = status;
    }

    /** The HTTP status of the server's refusal, or 0 if there was none. */
    int status() {
        return status;
    }
}
