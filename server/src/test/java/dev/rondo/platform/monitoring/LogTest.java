package dev.rondo.platform.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.spi.FilterReply;
import dev.rondo.testing.Api;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LogTest {
    private static final String FORGERY = "x\r\n2027-01-01T00:00:00.000Z INFO  Rondo - forged\u001b[2J";

    private final LoggerContext context = new LoggerContext();

    @Test
    void usersTextBeginsNoLine() {
        String entry = layout().doLayout(event(FORGERY, new IllegalStateException(FORGERY)));
        assertThat(entry.lines().findFirst().orElseThrow()).contains("req_1", "forged");
        assertThat(entry.lines().skip(1)).isNotEmpty().allMatch(line -> line.startsWith("    "));
        assertThat(entry).doesNotContain("\u001b");
    }

    @Test
    void aJsonEntryIsOneLine() {
        context.putProperty(Logs.FORMAT_PROPERTY, Logs.Format.JSON.name());
        String entry = layout().doLayout(event(FORGERY, new IllegalStateException()));
        assertThat(entry).hasLineCount(1);
        assertThat(Api.json(entry).get("message").asText()).isEqualTo(FORGERY);
        assertThat(Api.json(entry).get("stack_trace").asText()).contains("aJsonEntryIsOneLine");
    }

    @Test
    void anOutageIsToldOnceAndWithoutATrace() {
        var filter = new OutageFilter();
        LoggingEvent outage = event("Failed", new SQLException("Connection refused", "08001"));
        assertThat(layout().doLayout(outage)).hasLineCount(1).contains("Connection refused");
        assertThat(filter.decide(outage)).isEqualTo(FilterReply.NEUTRAL);
        assertThat(filter.decide(outage)).isEqualTo(FilterReply.DENY);
        assertThat(filter.decide(event("Failed", new IllegalStateException()))).isEqualTo(FilterReply.NEUTRAL);
    }

    private LogLayout layout() {
        var layout = new LogLayout();
        layout.setContext(context);
        return layout;
    }

    private LoggingEvent event(String text, Throwable failure) {
        var event = new LoggingEvent(
                "", context.getLogger("dev.rondo.Part"), Level.ERROR, "{}", failure, new Object[] {text});
        event.setMDCPropertyMap(Map.of("request_id", "req_1"));
        return event;
    }
}
