package dev.rondo.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Message;
import dev.rondo.json.JsonWriter;
import dev.rondo.json.Style;
import dev.rondo.v1.Event;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.atomic.AtomicReferenceArray;

/** Messages as server-sent events. A live event reaches all its listeners as one object, and is written only once. */
final class EventFrames {
    private static final int SLOTS = 64;

    private static final class Frame {
        final Message message;
        final byte[] bytes;

        Frame(Message message, byte[] bytes) {
            this.message = message;
            this.bytes = bytes;
        }
    }

    private final AtomicReferenceArray<Frame> recent = new AtomicReferenceArray<>(SLOTS * Style.values().length);

    /**
     * A frame without data, which a browser does not dispatch, but whose id it resumes from. It begins as a comment, for
     * clients that tell a heartbeat by its first character.
     */
    static byte[] heartbeat(String sequence) {
        return (": keep-alive\nid: " + sequence + "\n\n").getBytes(UTF_8);
    }

    static byte[] error(byte[] json) {
        return frame("event: error\n", json);
    }

    @SuppressWarnings("ReferenceEquality") // Comparing two messages field by field costs as much as writing one.
    byte[] of(Message message, Style style) {
        int slot = Math.floorMod(System.identityHashCode(message), SLOTS) + (style == Style.EPD ? 0 : SLOTS);
        Frame frame = recent.get(slot);
        if (frame == null || frame.message != message) {
            String head = message instanceof Event event
                    ? "id: " + event.getSequence() + "\nevent: " + event.getType() + "\n"
                    : "";
            frame = new Frame(message, frame(head, JsonWriter.bytes(message, style)));
            recent.set(slot, frame);
        }
        return frame.bytes;
    }

    private static byte[] frame(String head, byte[] json) {
        var frame = new ByteArrayOutputStream(head.length() + json.length + 8);
        frame.writeBytes((head + "data: ").getBytes(UTF_8));
        frame.writeBytes(json);
        frame.writeBytes("\n\n".getBytes(UTF_8));
        return frame.toByteArray();
    }
}
