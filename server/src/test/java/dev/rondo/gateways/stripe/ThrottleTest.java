package dev.rondo.gateways.stripe;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ThrottleTest {
    @Test
    void anUrgentCallPassesTheBackgroundOnesAndAnAbandonedOneIsNotMade() throws Exception {
        var made = new AtomicInteger();
        var abandoned = new AtomicBoolean();
        var finished = new CountDownLatch(200);
        try (var throttle = new Throttle(10)) {
            for (int i = 0; i < 200; i++) {
                throttle.executor(false).execute(() -> {
                    made.addAndGet(throttle.awaitTurn(false, abandoned::get) ? 1 : 0);
                    finished.countDown();
                });
            }
            assertThat(throttle.awaitTurn(true, () -> false)).isTrue();
            abandoned.set(true);
            finished.await();
            assertThat(made.get()).isLessThan(100);
        }
    }
}
