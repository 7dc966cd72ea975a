package dev.rondo.billing;

import java.time.Instant;

/** Something that happened in a customer's books. Each kind carries what it is about, as that was just afterwards. */
public interface Event {
    EventType type();

    Instant at();
}
