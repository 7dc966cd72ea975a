package dev.rondo.platform.monitoring;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes a log entry as text or JSON. Control characters are escaped and stack traces indented, so that text inside an
 * entry can't pass for another entry.
 */
public final class LogLayout extends LayoutBase<ILoggingEvent> {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSX").withZone(ZoneOffset.UTC);
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");

    @Override
    public String doLayout(ILoggingEvent event) {
        String time = TIME.format(event.getInstant());
        String logger = event.getLoggerName().substring(event.getLoggerName().lastIndexOf('.') + 1);
        String requestId = event.getMDCPropertyMap().get("request_id");
        String message = String.valueOf(event.getFormattedMessage());
        String trace = null;
        IThrowableProxy failure = event.getThrowableProxy();
        if (OutageFilter.causedByOutage(event)) {
            message += ": " + failure.getMessage();
        } else if (failure != null) {
            trace = ThrowableProxyUtil.asString(failure);
        }
        if (Logs.Format.JSON.name().equals(getContext().getProperty(Logs.FORMAT_PROPERTY))) {
            var entry = JsonNodeFactory.instance
                    .objectNode()
                    .put("time", time)
                    .put("level", event.getLevel().toString())
                    .put("logger", logger)
                    .put("request_id", requestId)
                    .put("message", message)
                    .put("stack_trace", trace);
            return escape(entry.toString()) + "\n";
        }
        String line = "%s %-5s %s %s %s"
                .formatted(time, event.getLevel(), logger, requireNonNullElse(requestId, "-"), escape(message));
        Stream<String> below =
                trace == null ? Stream.empty() : trace.lines().map(part -> "    " + escape(part.replace("\t", "  ")));
        return Stream.concat(Stream.of(line), below).collect(Collectors.joining("\n", "", "\n"));
    }

    private static String escape(String text) {
        return CONTROL.matcher(text)
                .replaceAll(
                        control -> "\\\\u%04x".formatted((int) control.group().charAt(0)));
    }
}
