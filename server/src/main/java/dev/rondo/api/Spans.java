package dev.rondo.api;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.Span;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** Reads the two ends of a span of time from a request. A date is a whole day in the merchant's zone, at either end. */
public final class Spans {
    private Spans() {}

    /** From the optional fields {@code from} and {@code to} of the request, each after a prefix. */
    public static Span read(Message request, String prefix, ZoneId zone) {
        String from = text(request, prefix + "from");
        String to = text(request, prefix + "to");
        Instant start = from == null ? null : Inputs.dateOrInstant(from, zone, prefix + "from");
        Instant end = to == null ? null : Inputs.dateOrInstant(to, zone, prefix + "to");
        if (end != null && Inputs.isDate(requireNonNull(to))) {
            end = LocalDate.ofInstant(end, zone).plusDays(1).atStartOfDay(zone).toInstant();
        }
        if (start != null && end != null && !start.isBefore(end)) {
            throw ApiException.invalid(prefix + "to", "must come after " + prefix + "from");
        }
        return new Span(start, end);
    }

    private static @Nullable String text(Message request, String name) {
        var field = request.getDescriptorForType().findFieldByName(name);
        return request.hasField(field) ? (String) request.getField(field) : null;
    }
}
