package dev.rondo.wire;

import dev.rondo.v1.Event;

/** The messages of a stream that are not events, and only tell how far it has come. A watcher must ask for them. */
public final class Heartbeats {
    private static final String TYPE = "heartbeat";

    private Heartbeats() {}

    /** Says that every wanted event up to this sequence has been sent. */
    public static Event at(long sequence) {
        return Event.newBuilder().setType(TYPE).setSequence(sequence).build();
    }

    public static boolean isOne(Event message) {
        return message.getType().equals(TYPE);
    }
}
