package dev.rondo.json;

import com.google.protobuf.Timestamp;
import dev.rondo.wire.Ids;
import java.time.Instant;

/** How ids, statuses and timestamps are written. Input takes either style. */
public enum Style {
    /** UUIDs, and timestamps with milliseconds. */
    EPD,
    /** Ids such as {@code sub_01J…}, and timestamps in whole seconds. */
    PREFIXED;

    public static Style ofKey(String secret) {
        return secret.startsWith("epd_test_sk_") || secret.startsWith("epd_live_sk_") ? EPD : PREFIXED;
    }

    /** Text that is no id, such as the cursor of an event list, stays as it is. */
    public String id(String prefix, String uuid) {
        return this == EPD
                ? uuid
                : Ids.parse(uuid).map(id -> Ids.prefixed(prefix, id)).orElse(uuid);
    }

    public String timestamp(Timestamp time) {
        String seconds = Instant.ofEpochSecond(time.getSeconds()).toString();
        if (this == PREFIXED) {
            return seconds;
        }
        String millis = Integer.toString(1000 + time.getNanos() / 1_000_000).substring(1);
        return seconds.substring(0, seconds.length() - 1) + '.' + millis + 'Z';
    }
}
