package dev.rondo.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.FakeStripe;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.v1.CreateSessionRequest;
import dev.rondo.v1.SessionServiceGrpc;
import dev.rondo.web.dashboard.shell.Cookies;
import dev.rondo.web.kit.SiteCookie;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.http.HttpTimeoutException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One merchant does every harmful thing that it can, all at once, while another reads and renews. */
final class BadNeighbour {
    private static final Duration WARM_UP = Duration.ofSeconds(30);
    private static final Duration MEASURED = Duration.ofSeconds(30);
    private static final int COMPONENTS = 20;

    /**
     * @param renewals the quiet merchant's, each by a move of its clock
     * @param replies how many of each status each kind of harm got
     */
    record Result(Load.Result gets, Load.Result renewals, Map<String, Long> replies) {}

    private final Bench bench;
    private final Shop bad;
    private final ExecutorService clients = Executors.newCachedThreadPool();
    private final List<CompletableFuture<?>> harms = new ArrayList<>();
    private final Map<String, Long> replies = new ConcurrentHashMap<>();
    private volatile boolean over;

    private BadNeighbour(Bench bench, Shop bad) {
        this.bench = bench;
        this.bad = bad;
    }

    static Result measure(Bench bench, FakeStripe stripe) throws IOException {
        Population population = bench.onStripe();
        population.growTo(20_000);
        return new BadNeighbour(bench, population.shop).run(stripe);
    }

    private Result run(FakeStripe stripe) throws IOException {
        Shop quiet = bench.merchant("");
        String daily = quiet.subscribe(quiet.plan(500, "'billing_cycle':{'interval':'day','interval_count':1}"));
        String sent = "'collection_method':'send_invoice'";
        String metered = bad.signUp(
                        bad.customerWithoutCard(),
                        bad.plan(100, "'components':[{'code':'calls','type':'metered','unit_amount':1000}]"),
                        sent)
                .id();
        String seated = bad.signUp(
                        bad.customerWithoutCard(),
                        bad.plan(100, "'components':[" + each("{'code':'c%d','type':'seat','unit_amount':100}") + "]"),
                        sent)
                .id();
        String lines = IntStream.range(0, 250)
                .mapToObj(i -> "{'description':'Work','unit_amount':100}")
                .collect(Collectors.joining(","));
        String longInvoice = bad.post(
                        "/v1/invoices",
                        "{'customer_id':'%s','currency':'usd','lines':[%s],%s}"
                                .formatted(bad.customerWithoutCard(), lines, sent))
                .id();
        String event = "{'subscription_id':'" + metered + "','meter':'calls','quantity':%s}";
        var random = new Random(1);

        stripe.latency(Duration.ofSeconds(10));
        repeat("clock", 135, () -> bad.post("/v1/test/clock", "{'now':'" + Population.AFTER_RENEWAL + "'}"));
        repeat("usage", 12, () -> bad.post("/v1/usage", event.formatted(1)));
        repeat("huge usage", 1, () -> bad.post("/v1/usage", event.formatted(600_000_000)));
        repeat("seats", 1, () -> bad.update(seated, "'quantities':{" + each("'c%d':" + random.nextInt(1000)) + "}"));
        repeat("pdf", 8, () -> bad.get("/v1/invoices/" + longInvoice + "/pdf"));
        repeat("rare poll", 4, () -> bad.get("/v1/events?types=dunning.exhausted"));
        repeat(
                "sign-in",
                4,
                () -> bad.send(
                        "POST",
                        "/dashboard/sign-in",
                        "api_key=wrong&_csrf=" + SiteCookie.csrfToken("stranger"),
                        "Cookie",
                        Cookies.VISITOR.name() + "=stranger",
                        "Content-Type",
                        "application/x-www-form-urlencoded"));
        List<Socket> downloads = stalledDownloads(20);

        Supplier<Load.Call> get = () -> {
            var http = new LeanHttp(quiet);
            return any -> http.get("/v1/subscriptions/" + daily);
        };
        LocalDate[] day = {LocalDate.parse(Population.START.substring(0, 10))};
        Supplier<Load.Call> renew = () -> any -> {
            day[0] = day[0].plusDays(1);
            quiet.advanceTo(day[0].toString());
        };
        List<Load.Result> results = List.of();
        for (Duration time : List.of(WARM_UP, MEASURED)) {
            long end = System.nanoTime() + time.toNanos();
            var renewals = CompletableFuture.supplyAsync(
                    () -> Load.until(() -> System.nanoTime() > end, 1, Duration.ofSeconds(1), renew), clients);
            results =
                    List.of(Load.until(() -> System.nanoTime() > end, 1, Duration.ofMillis(20), get), renewals.join());
        }
        over = true;
        stripe.latency(Duration.ZERO);
        for (Socket download : downloads) {
            download.close();
        }
        harms.forEach(CompletableFuture::join);
        clients.shutdown();

        assertThat(quiet.invoiceStatuses(daily)).containsOnly("paid");
        assertThat(quiet.invoiceDates(daily)).last().isEqualTo(day[0].toString());
        assertThat(replies.keySet()).noneMatch(kind -> kind.endsWith(" 500"));
        return new Result(results.get(0), results.get(1), new TreeMap<>(replies));
    }

    /** Each client goes on at once after a success. After a refusal it waits a tenth of what {@code Retry-After} asks for. */
    private void repeat(String kind, int count, Supplier<Reply> call) {
        for (int client = 0; client < count; client++) {
            harms.add(CompletableFuture.runAsync(
                    () -> Load.until(() -> over, 1, Duration.ZERO, () -> random -> {
                        int status = statusOf(call);
                        replies.merge(kind + " " + status, 1L, Long::sum);
                        Thread.sleep(status < 400 ? 0 : 100);
                    }),
                    clients));
        }
    }

    /** A clock call lasts as long as its billing, so its client may give up first. That counts as 408. */
    private static int statusOf(Supplier<Reply> call) {
        try {
            return call.get().status();
        } catch (UncheckedIOException e) {
            if (e.getCause() instanceof HttpTimeoutException) {
                return 408;
            }
            throw e;
        }
    }

    /** Asks for exports, and never reads them. */
    private List<Socket> stalledDownloads(int count) {
        String session = SessionServiceGrpc.newBlockingStub(bench.channel)
                .createSession(
                        CreateSessionRequest.newBuilder().setApiKey(bad.key()).build())
                .getToken();
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    try {
                        var socket = new Socket();
                        socket.setReceiveBufferSize(1024);
                        socket.connect(new InetSocketAddress(
                                bad.url().getHost(), bad.url().getPort()));
                        socket.getOutputStream()
                                .write(
                                        "GET /dashboard/subscriptions/export HTTP/1.1\r\nHost: localhost\r\nCookie: rondo_session=%s\r\n\r\n"
                                                .formatted(session)
                                                .getBytes(StandardCharsets.US_ASCII));
                        return socket;
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                })
                .toList();
    }

    private static String each(String template) {
        return IntStream.range(0, COMPONENTS).mapToObj(template::formatted).collect(Collectors.joining(","));
    }
}
