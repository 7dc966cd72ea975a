package dev.rondo.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ConnectionSharesTest {
    private final UUID busy = UUID.randomUUID();
    private double load = 1;
    private final ConnectionShares shares = new ConnectionShares(() -> load);

    @Test
    void aMerchantThatIsAloneKeepsItsShareHoweverFullTheProcessorsAre() {
        assertThat(afterCallsOf(busy)).isEqualTo(ConnectionShares.MOST);
    }

    @Test
    void sharesShrinkWhileTheProcessorsAreFullAndContendedAndThenGrowBack() {
        IntStream.range(0, 4).forEach(tick -> afterCallsOf(busy, UUID.randomUUID()));
        assertThat(afterCallsOf(busy, UUID.randomUUID())).isEqualTo(ConnectionShares.FEWEST);

        load = 0.5;
        IntStream.range(0, ConnectionShares.MOST).forEach(tick -> afterCallsOf(busy, UUID.randomUUID()));
        assertThat(afterCallsOf(busy, UUID.randomUUID())).isEqualTo(ConnectionShares.MOST);
    }

    @CanIgnoreReturnValue
    private int afterCallsOf(UUID... merchants) {
        Stream.of(merchants).forEach(shares::of);
        return shares.adjust();
    }
}
