package dev.rondo.cli;

import com.fasterxml.jackson.databind.JsonNode;

/** A command could not do its work. The message is printed as one line, and the exit status is 1. */
public final class CommandFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;
    private final transient JsonNode error;

    public CommandFailure(String message) {
        this(message, 0, com.fasterxml.jackson.databind.node.MissingNode.getInstance());
    }

    CommandFailure(String message, int status, JsonNode error) {
        super(message);
        this.status = status;
        this.error = error;
    }

    /** The HTTP status of the server's refusal, or 0 if there was none. */
    int status() {
        return status;
    }

    /** The {@code error} object of the server's refusal; a missing node if there was none. */
    JsonNode error() {
        return error;
    }
}
