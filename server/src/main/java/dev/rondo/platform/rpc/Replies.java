package dev.rondo.platform.rpc;

import com.google.protobuf.Timestamp;
import dev.rondo.wire.Times;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Fills the fields of a reply that may be absent. */
public final class Replies {
    private Replies() {}

    public static <T> void set(Consumer<T> field, @Nullable T value) {
        if (value != null) {
            field.accept(value);
        }
    }

    public static void setId(Consumer<String> field, @Nullable UUID id) {
        if (id != null) {
            field.accept(id.toString());
        }
    }

    public static void setDecimal(Consumer<String> field, @Nullable BigDecimal value) {
        if (value != null) {
            field.accept(Inputs.decimalText(value));
        }
    }

    public static void setTime(Consumer<Timestamp> field, @Nullable Instant instant) {
        if (instant != null) {
            field.accept(time(instant));
        }
    }

    /** Clients see whole seconds. */
    public static Timestamp time(Instant instant) {
        return Times.timestamp(instant.truncatedTo(ChronoUnit.SECONDS));
    }
}
