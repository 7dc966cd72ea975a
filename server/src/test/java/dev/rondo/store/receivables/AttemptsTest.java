package dev.rondo.store.receivables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.receivables.Payment;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** When the gateway is asked about an attempt. */
class AttemptsTest {
    @Test
    void askingBeginsAfterAQuarterOfASecondAndSlowsToOnceInSeventeenMinutes() {
        assertThat(Attempts.leaseAfter(0)).as("with no answer at all").hasSeconds(20);
        assertThat(Attempts.leaseAfter(1)).hasMillis(250);
        assertThat(Attempts.leaseAfter(10_000).toMinutes()).isEqualTo(17);
    }

    @Test
    void aPersonHearsAfterAboutSixMinutesOrFifteenDays() {
        assertThat(until(Payment.CHECKS_UNCLEAR)).isCloseTo(Duration.ofMinutes(6), Duration.ofSeconds(30));
        assertThat(until(Payment.CHECKS_IN_TRANSIT)).isCloseTo(Duration.ofDays(15), Duration.ofHours(1));
    }

    private static Duration until(int answers) {
        return IntStream.range(1, answers).mapToObj(Attempts::leaseAfter).reduce(Duration.ZERO, Duration::plus);
    }
}
