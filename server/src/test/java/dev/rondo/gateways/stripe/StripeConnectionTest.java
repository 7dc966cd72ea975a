package dev.rondo.gateways.stripe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StripeConnectionTest {
    @ParameterizedTest
    @CsvSource({"false,320", "true,64"})
    void aNodeHasSoManyThreadsHoweverManyMerchantsAsk(boolean urgent, int threads) {
        var answer = new CompletableFuture<Void>();
        var begun = new AtomicInteger();
        try (var connection = new StripeConnection(URI.create("http://127.0.0.1:1"), InstantSource.system())) {
            for (int i = 0; i < 400; i++) {
                connection.threads(urgent).execute(UUID.randomUUID(), 50, () -> {
                    begun.incrementAndGet();
                    answer.join();
                });
            }
            try {
                await().during(Duration.ofMillis(300))
                        .untilAsserted(() -> assertThat(begun).hasValue(threads));
            } finally {
                answer.complete(null);
            }
        }
    }
}
