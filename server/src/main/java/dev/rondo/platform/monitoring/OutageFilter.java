package dev.rondo.platform.monitoring;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import ch.qos.logback.core.filter.Filter;
import ch.qos.logback.core.spi.FilterReply;
import dev.rondo.db.Database;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * During a database outage every call logs the same failure. This lets through one such entry for each logger every ten
 * seconds.
 */
public final class OutageFilter extends Filter<ILoggingEvent> {
    private static final Duration QUIET = Duration.ofSeconds(10);

    private final Map<String, Instant> lastSaid = new HashMap<>();

    @Override
    public FilterReply decide(ILoggingEvent event) {
        boolean aboutOutage = causedByOutage(event)
                || (event.getLevel().equals(Level.WARN)
                        && String.valueOf(event.getMessage()).contains("database"));
        return !aboutOutage || isNews(event) ? FilterReply.NEUTRAL : FilterReply.DENY;
    }

    static boolean causedByOutage(ILoggingEvent event) {
        return event.getThrowableProxy() instanceof ThrowableProxy proxy && Database.unavailable(proxy.getThrowable());
    }

    private synchronized boolean isNews(ILoggingEvent event) {
        Instant last = lastSaid.get(event.getLoggerName());
        if (last != null && Duration.between(last, event.getInstant()).abs().compareTo(QUIET) < 0) {
            return false;
        }
        lastSaid.put(event.getLoggerName(), event.getInstant());
        return true;
    }
}
