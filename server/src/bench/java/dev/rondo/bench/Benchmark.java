package dev.rondo.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import dev.rondo.testing.FakeStripe;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/**
 * Measures the packaged server, and PostgreSQL alone on the same database server, and prints the figures. The system
 * property {@code benchmark.only} takes a comma list of the parts below; docs/performance.md explains them.
 */
public final class Benchmark {
    private static final List<String> PARTS = List.of(
            "reference",
            "lists",
            "renew",
            "get",
            "create",
            "usage",
            "audit",
            "gateway",
            "neighbour",
            "listeners",
            "million",
            "start");

    private static final String ONLY = System.getProperty("benchmark.only", "all");

    private final List<String> parts = ONLY.equals("all") ? PARTS : List.of(ONLY.split(","));
    private final Path scratch;
    private PostgresAlone alone = new PostgresAlone(Double.NaN, Double.NaN, Double.NaN);
    private double renewalsAt100k = Double.NaN;

    private Benchmark(Path scratch) {
        this.scratch = scratch;
    }

    public static void main(String[] arguments) throws Exception {
        new Benchmark(Files.createDirectories(Path.of("target", "benchmark").toAbsolutePath())).run();
        System.exit(0);
    }

    private void run() throws Exception {
        assertThat(PARTS).containsAll(parts);
        report("Machine", "%d cores, Java %s", Runtime.getRuntime().availableProcessors(), Runtime.version());
        assertThat(Bench.LAUNCHER).as("benchmark.launcher").isRegularFile().isExecutable();
        report("Build", "%s", Bench.LAUNCHER);
        if (parts.contains("reference")) {
            alone = PostgresAlone.measure(scratch);
            report(
                    "PostgreSQL alone",
                    "%,.0f renewals/s; pgbench %,.0f/s; select-only %,.0f/s",
                    alone.renewals(),
                    alone.transactions(),
                    alone.selects());
        }
        if (!Collections.disjoint(parts, List.of("lists", "renew", "get", "create", "usage"))) {
            try (var bench = new Bench(scratch.resolve("hundred-thousand"))) {
                hundredThousand(bench);
            }
        }
        if (parts.contains("million")) {
            try (var bench = new Bench(scratch.resolve("million"))) {
                million(bench);
            }
        }
        if (parts.contains("gateway")) {
            slowGateway();
        }
        if (parts.contains("neighbour")) {
            badNeighbour();
        }
        if (parts.contains("listeners")) {
            try (var bench = new Bench(scratch.resolve("listeners"))) {
                ListenerBenchmark.run(bench.server.admin(), bench.server.grpcPort());
            }
        }
        if (parts.contains("start")) {
            SecondStart start = SecondStart.measure(scratch.resolve("start"));
            report("Second start", "ready in %.1f s; %d MB when idle", start.seconds(), start.idleMegabytes());
        }
    }

    private void hundredThousand(Bench bench) {
        bench.population.growTo(10_000);
        if (parts.contains("lists")) {
            bench.lists().forEach((name, result) -> report("List at 10,000: " + name, "%s", result));
        }
        if (parts.contains("renew")) {
            bench.population.growTo(100_000);
            Bench.Run run = bench.renew(bench.population);
            renewalsAt100k = run.perSecond();
            report("100,000 renewals", run, run.perSecond() / alone.renewals(), "the reference");
        }
        if (parts.contains("get")) {
            report("Get over REST", bench.getOverRest(), alone.selects());
            report("Get over gRPC", bench.getOverGrpc(), alone.selects());
        }
        if (parts.contains("create")) {
            report("Create with first payment", bench.create(), alone.transactions());
        }
        if (parts.contains("usage")) {
            report("Usage", "%,.0f events/s", bench.usage().perSecond() * 1000);
        }
        audit(bench);
    }

    private void million(Bench bench) {
        long began = System.nanoTime();
        bench.population.growTo(1_000_000);
        report("Import of 1,000,000", "%,.0f/s", 1_000_000 / Load.secondsSince(began));
        Bench.Run run = bench.renew(bench.population);
        report("1,000,000 renewals", run, run.perSecond() / renewalsAt100k, "the rate at 100,000");
        bench.lists().forEach((name, result) -> report("List at 1,000,000: " + name, "%s", result));
        report("Overview at 1,000,000", "%s", bench.overview());
        audit(bench);
    }

    private void slowGateway() {
        try (var stripe = new FakeStripe();
                var bench = with(stripe, "gateway")) {
            Population population = bench.onStripe();
            population.growTo(Integer.getInteger("benchmark.gateway", 100_000));
            stripe.latency(Duration.ofMillis(200));
            Bench.Run run = bench.renew(population);
            report(
                    "Renewals through Stripe's API, 200 ms a call",
                    run,
                    run.perSecond() / alone.renewals(),
                    "the reference");
            stripe.latency(Duration.ZERO);
            audit(bench);
        }
    }

    private void badNeighbour() throws IOException {
        try (var stripe = new FakeStripe();
                var bench = with(stripe, "neighbour")) {
            BadNeighbour.Result result = BadNeighbour.measure(bench, stripe);
            report("Beside a harmful merchant: get by id", "%s", result.gets());
            report("  a renewal", "%s", result.renewals());
            report("  what the harm got", "%s", result.replies());
            audit(bench);
        }
    }

    private Bench with(FakeStripe stripe, String name) {
        return new Bench(
                scratch.resolve(name), "--stripe-api-base", stripe.url().toString(), "--stripe-rate-limit", "0");
    }

    private void audit(Bench bench) {
        if (parts.contains("audit")) {
            long began = System.nanoTime();
            bench.audit();
            report("Audit", "clean, in %.0f s", Load.secondsSince(began));
        }
    }

    private static void report(String work, Bench.Run run, double ratio, String base) {
        report(work, "%,.0f/s, %.0f%% of %s; %,.0f bytes each", run.perSecond(), 100 * ratio, base, run.bytesEach());
        report(
                "  meanwhile",
                "get by id p99 %.0f ms; a small merchant's renewal %.1f s",
                run.gets().p99Millis(),
                run.smallMerchantSeconds());
    }

    private static void report(String work, Load.Result result, double pgbench) {
        report(work, "%s; %.0f%% of pgbench", result, 100 * result.perSecond() / pgbench);
    }

    @FormatMethod
    private static void report(String work, @FormatString String format, Object... values) {
        System.out.printf("%-46s %s%n", work, String.format(Locale.ROOT, format, values));
    }
}
