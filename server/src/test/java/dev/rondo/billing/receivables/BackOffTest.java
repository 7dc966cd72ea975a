package dev.rondo.billing.receivables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.ScriptedCard;
import dev.rondo.billing.Story;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BackOffTest {
    @Test
    void theWaitAfterBeingTurnedAwayDoublesUpToADay() {
        Story customer = Story.customerAt("2025-04-01");
        customer.newDefaultCard(ScriptedCard.TURNED_AWAY);
        var invoice = customer.chargeInvoice(1000);
        customer.advanceTo("2025-04-05");

        List<Payment> tries = invoice.get().payments();
        assertThat(IntStream.range(1, tries.size())
                        .mapToObj(i -> Duration.between(
                                        tries.get(i - 1).attemptedAt(),
                                        tries.get(i).attemptedAt())
                                .toMinutes()))
                .containsExactly(5L, 10L, 20L, 40L, 80L, 160L, 320L, 640L, 1280L, 1440L, 1440L);
    }
}
