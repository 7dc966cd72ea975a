package dev.rondo.gateways.stripe;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.threads.SharedThreads;
import dev.rondo.store.merchants.Merchant;
import java.net.URI;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ThrottleTest {
    @Test
    void anUrgentCallPassesTheBackgroundOnesAndAnAbandonedOneIsNotMade() throws Exception {
        var made = new AtomicInteger();
        var abandoned = new AtomicBoolean();
        var finished = new CountDownLatch(200);
        var throttle = new Throttle(10);
        try (var threads = new SharedThreads("test", 64)) {
            var merchant = UUID.randomUUID();
            for (int i = 0; i < 200; i++) {
                threads.execute(merchant, throttle.usefulThreads(), () -> {
                    made.addAndGet(throttle.awaitTurn(false, abandoned::get) ? 1 : 0);
                    finished.countDown();
                });
            }

            assertThat(throttle.awaitTurn(true, () -> false)).isTrue();
            abandoned.set(true);
            finished.await();
            assertThat(made.get()).isLessThan(15);
        }
    }

    @Test
    void refusalsThatComeTogetherSlowItOnceAndAnswersBringItBack() {
        var throttle = new Throttle(25);
        throttle.refused();
        throttle.refused();
        assertThat(throttle.batchSize()).isEqualTo(15);

        for (int i = 0; i < 100; i++) {
            throttle.accepted();
        }
        assertThat(throttle.batchSize()).isEqualTo(25);
    }

    @Test
    void fiveGoodAnswersAddOneAndTheRateStaysAboveNothing() {
        var throttle = new Throttle(25);
        throttle.refused();
        IntStream.range(0, 4).forEach(i -> throttle.accepted());
        assertThat(throttle.batchSize()).isEqualTo(15);
        IntStream.range(0, 10).forEach(i -> throttle.accepted());
        assertThat(throttle.batchSize()).isEqualTo(17);
        assertThat(throttle.usefulThreads()).isEqualTo(50);

        var slowest = new Throttle(1);
        slowest.refused();
        assertThat(slowest.batchSize()).isEqualTo(1);

        var unlimited = new Throttle(0);
        unlimited.refused();
        assertThat(unlimited.batchSize()).isEqualTo(new Throttle(0).batchSize());
    }

    @Test
    void aLiveMerchantGetsWhatOneEndpointAllows() {
        var live = new Merchant(
                UUID.randomUUID(),
                "Shop",
                null,
                true,
                ZoneOffset.UTC,
                Instant.EPOCH,
                false,
                Merchant.GatewayType.STRIPE,
                ByteString.EMPTY,
                null,
                null,
                null,
                List.of(),
                null);
        try (var provider = new StripeProvider(
                new Encryption(new byte[Encryption.KEY_BYTES]),
                InstantSource.system(),
                URI.create("http://127.0.0.1:1"),
                null)) {
            assertThat(provider.account(live, false).batchSize()).isEqualTo(25);
        }
    }
}
