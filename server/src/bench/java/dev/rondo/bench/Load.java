package dev.rondo.bench;

import java.time.Duration;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Closed-loop load: each client makes its next call when the last is answered. */
final class Load {
    /** One client's call. It throws if the answer is wrong. */
    @FunctionalInterface
    interface Call {
        void make(Random random) throws Exception;
    }

    record Result(double perSecond, double medianMillis, double p99Millis, long calls) {
        @Override
        public String toString() {
            return String.format(
                    Locale.ROOT, "%,.0f/s, median %.1f ms, p99 %.1f ms", perSecond, medianMillis, p99Millis);
        }
    }

    private Load() {}

    static Result during(Duration duration, int clients, Supplier<Call> newClient) {
        long end = System.nanoTime() + duration.toNanos();
        return until(() -> System.nanoTime() > end, clients, Duration.ZERO, newClient);
    }

    static Result until(BooleanSupplier done, int clients, Duration pause, Supplier<Call> newClient) {
        ExecutorService threads = Executors.newFixedThreadPool(clients);
        long began = System.nanoTime();
        try {
            long[] nanos = IntStream.range(0, clients)
                    .mapToObj(client -> CompletableFuture.supplyAsync(
                            () -> run(newClient.get(), new Random(began + client), done, pause), threads))
                    .toList()
                    .stream()
                    .flatMapToLong(CompletableFuture::join)
                    .sorted()
                    .toArray();
            return new Result(
                    nanos.length / secondsSince(began),
                    nanos[nanos.length / 2] / 1e6,
                    nanos[(int) (nanos.length * 0.99)] / 1e6,
                    nanos.length);
        } finally {
            threads.shutdownNow();
        }
    }

    static double secondsSince(long nanoTime) {
        return (System.nanoTime() - nanoTime) / 1e9;
    }

    private static LongStream run(Call call, Random random, BooleanSupplier done, Duration pause) {
        LongStream.Builder nanos = LongStream.builder();
        try {
            do {
                long start = System.nanoTime();
                call.make(random);
                nanos.add(System.nanoTime() - start);
                if (!pause.isZero()) {
                    Thread.sleep(pause.toMillis());
                }
            } while (!done.getAsBoolean());
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
        return nanos.build();
    }
}
