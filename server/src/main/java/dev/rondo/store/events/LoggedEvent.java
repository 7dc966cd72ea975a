package dev.rondo.store.events;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.rondo.db.schema.tables.records.EventRecord;
import dev.rondo.v1.Event;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A row of the log. It stays small until its message is asked for, and then gives everybody the same one. */
public final class LoggedEvent {
    private final EventRecord row;
    private final boolean live;
    private volatile @Nullable Event message;

    LoggedEvent(EventRecord row, boolean live) {
        this.row = row;
        this.live = live;
    }

    public UUID id() {
        return row.getId();
    }

    public long sequence() {
        return row.getSequence();
    }

    public String type() {
        return row.getType();
    }

    /** Its subscription, or else its customer. */
    public UUID topicId() {
        return row.getTopicId();
    }

    public UUID customerId() {
        return row.getCustomerId();
    }

    /** Its size as it is stored. */
    public int bytes() {
        return row.getData().length;
    }

    public Event message() {
        Event parsed = message;
        if (parsed == null) {
            parsed = parse();
            message = parsed;
        }
        return parsed;
    }

    private Event parse() {
        try {
            return Event.newBuilder()
                    .setId(id().toString())
                    .setSequence(sequence())
                    .setType(type())
                    .setCreated(row.getCreatedAt().getEpochSecond())
                    .setLivemode(live)
                    .setData(Event.Data.parseFrom(row.getData()))
                    .build();
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalStateException("The stored event " + id() + " can't be read", e);
        }
    }
}
