package dev.rondo.platform.threads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SharedThreadsTest {
    private final SharedThreads threads = new SharedThreads("test", 30);
    private final CompletableFuture<Void> answer = new CompletableFuture<>();

    @AfterEach
    void close() {
        answer.complete(null);
        threads.close();
    }

    @Test
    void busyMerchantsLeaveThreadsForTheNextAndNeverTakeMoreThanThereAre() {
        AtomicInteger first = flood(100);
        AtomicInteger second = flood(100);
        AtomicInteger third = flood(100);
        AtomicInteger fourth = flood(100);
        reaches(first, 20);
        reaches(second, 7);
        reaches(third, 2);
        reaches(fourth, 1);

        answer.complete(null);
        reaches(first, 50);
        reaches(second, 50);
        reaches(third, 50);
        reaches(fourth, 50);
    }

    @Test
    void aMerchantGetsNoMoreThanItHasAUseFor() {
        AtomicInteger modest = flood(3);
        reaches(flood(100), 18);
        assertThat(modest).hasValue(3);
    }

    /** Hands in 50 tasks that block, for a new merchant, and counts those that begin. */
    private AtomicInteger flood(int most) {
        var merchant = UUID.randomUUID();
        var begun = new AtomicInteger();
        for (int i = 0; i < 50; i++) {
            threads.execute(merchant, most, () -> {
                begun.incrementAndGet();
                answer.join();
            });
        }
        return begun;
    }

    private static void reaches(AtomicInteger count, int expected) {
        await().pollInterval(Duration.ofMillis(10))
                .untilAsserted(() -> assertThat(count).hasValue(expected));
    }
}
