package dev.rondo.delivery.webhooks;

import static org.assertj.core.api.Assertions.assertThat;

import com.linecorp.armeria.common.ResponseHeaders;
import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetryAfterTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            429 | 120                           | 120
            503 | 120                           | 120
            429 | Thu, 01 Jan 2026 00:10:00 GMT | 600
            429 | 99999999999999999999999       | 86400
            429 | Fri, 01 Jan 2027 00:00:00 GMT | 86400
            429 | Wed, 31 Dec 2025 00:00:00 GMT |
            429 | 0                             |
            429 | -5                            |
            429 | soon                          |
            500 | 120                           |
            """)
    void retryAfterIsSecondsOrADateAndAtMostADay(int code, String header, Long seconds) {
        Instant then = Instant.parse("2026-01-01T00:00:00Z");
        assertThat(WebhookSender.notBefore(
                        ResponseHeaders.builder(code).add("retry-after", header).build(), then))
                .isEqualTo(seconds == null ? null : then.plusSeconds(seconds));
    }
}
