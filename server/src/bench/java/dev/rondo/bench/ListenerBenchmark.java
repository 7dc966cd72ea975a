package dev.rondo.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rondo.testing.Api;
import dev.rondo.testing.Shop;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How soon 1,000 listeners of one merchant hear of a change, and how fast one replays the log. Each listener has a
 * connection of its own. Latency is counted from before the change's request is sent, so it includes the commit.
 */
public final class ListenerBenchmark {
    private static final int LISTENERS = 1000;
    private static final int EVENTS_A_SECOND = 20;
    private static final int WARM_UP = 15 * EVENTS_A_SECOND;
    private static final int MEASURED = 15 * EVENTS_A_SECOND;
    private static final int RENEWING = 400;
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private ListenerBenchmark() {}

    /** Prints the figures, and fails if any listener missed an event or got one twice. */
    public static void run(Api admin, int grpcPort) {
        Shop shop = Shop.open(admin, "{'name':'Listeners','mode':'test','clock':'2026-01-01T00:00:00Z'}")
                .withKey("'rate_limit':1000000");
        String plan = shop.plan(1000);
        List<String> subscriptions =
                Stream.generate(() -> shop.subscribe(plan)).limit(RENEWING).toList();
        shop.advanceTo("2031-01-01");

        Map<String, Supplier<Audience>> protocols = new LinkedHashMap<>();
        protocols.put("gRPC", () -> new GrpcAudience(shop, grpcPort));
        protocols.put("SSE", () -> new SseAudience(shop));
        protocols.forEach((name, protocol) -> {
            replay(name, protocol, shop);
            live(name, protocol, shop, subscriptions);
        });
    }

    private static void replay(String name, Supplier<Audience> protocol, Shop shop) {
        int events = (int) last(shop);
        try (Audience audience = protocol.get()) {
            var arrivals = new Audience.Arrivals(0, events);
            long began = System.nanoTime();
            audience.add(arrivals);
            await().atMost(PATIENCE).until(arrivals::complete);
            System.out.printf(
                    Locale.ROOT,
                    "Replay over %s: %,d events, %,.0f a second (target 10,000)%n",
                    name,
                    events,
                    events * 1e9 / (arrivals.at(events - 1) - began));
        }
    }

    private static void live(String name, Supplier<Audience> protocol, Shop shop, List<String> subscriptions) {
        long after = last(shop);
        long[] sent = new long[WARM_UP + MEASURED];
        List<Audience.Arrivals> listeners = Stream.generate(() -> new Audience.Arrivals(after, sent.length))
                .limit(LISTENERS)
                .toList();
        try (Audience audience = protocol.get()) {
            listeners.forEach(audience::add);
            long due = System.nanoTime();
            for (int i = 0; i < sent.length; i++) {
                due = i == WARM_UP ? System.nanoTime() : due + 1_000_000_000 / EVENTS_A_SECOND;
                LockSupport.parkNanos(due - System.nanoTime());
                sent[i] = System.nanoTime();
                shop.update(subscriptions.get(i % RENEWING), "'metadata':{'change':'" + (after + i) + "'}")
                        .ok();
            }
            await().atMost(PATIENCE).until(() -> listeners.stream().allMatch(Audience.Arrivals::complete));
        }
        assertThat(last(shop)).as("one event for each change").isEqualTo(after + sent.length);

        long[] delays = listeners.stream()
                .flatMapToLong(
                        listener -> IntStream.range(WARM_UP, sent.length).mapToLong(i -> listener.at(i) - sent[i]))
                .sorted()
                .toArray();
        System.out.printf(
                Locale.ROOT,
                "%,d listeners over %s at %.1f events a second: p50 %.0f ms, p99 %.0f ms (target 100), max %.0f ms; none missed%n",
                LISTENERS,
                name,
                (MEASURED - 1) * 1e9 / (sent[sent.length - 1] - sent[WARM_UP]),
                delays[delays.length / 2] / 1e6,
                delays[delays.length * 99 / 100] / 1e6,
                delays[delays.length - 1] / 1e6);
    }

    private static long last(Shop shop) {
        return shop.get("/v1/events?limit=1").ok().json().get("last_sequence").asLong();
    }
}
