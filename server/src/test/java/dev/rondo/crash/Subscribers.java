package dev.rondo.crash;

import dev.rondo.testing.Reply;
import dev.rondo.testing.Visitor;
import dev.rondo.testing.Visitor.Screen;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Impatient people on the subscribers' pages. After any failure they load the page again and press whatever it offers, and
 * every other one closes the tab on the gateway's page.
 */
final class Subscribers implements AutoCloseable {
    private static final Duration PAUSE = Duration.ofMillis(300);

    /** Those that were given a card that the gateway took, or that ended without. */
    final List<String> checkouts = new CopyOnWriteArrayList<>();

    final List<String> paidInvoices = new CopyOnWriteArrayList<>();

    private final Clients merchant;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<Future<?>> running = new ArrayList<>();
    private volatile boolean finishing;

    Subscribers(Clients merchant) {
        this.merchant = merchant;
    }

    void start(String plan) {
        repeat(() -> {
            Reply checkout = merchant.write(
                    "/v1/checkout_sessions", "{'plan_code':'" + plan + "','metadata':{'via':'checkout'}}");
            see(checkout.text("/url"), "You are subscribed", "This checkout has expired");
            checkouts.add(checkout.id());
        });
        repeat(() -> {
            String customer = merchant.write("/v1/customers", "{'email':'payer@example.com'}")
                    .id();
            String invoice = merchant.write(
                            "/v1/invoices",
                            "{'customer_id':'%s','currency':'usd','collection_method':'send_invoice','lines':[{'description':'Work','unit_amount':2500}]}"
                                    .formatted(customer))
                    .id();
            see(merchant.read("/v1/invoices/" + invoice + "/link").text("/url"), "Amount due $0.00");
            paidInvoices.add(invoice);
        });
    }

    void finish() throws Exception {
        finishing = true;
        for (Future<?> person : running) {
            person.get(3, TimeUnit.MINUTES);
        }
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }

    private void repeat(Runnable errand) {
        running.add(threads.submit(() -> {
            while (!finishing && !Thread.currentThread().isInterrupted()) {
                errand.run();
            }
        }));
    }

    /** Goes on until the page says one of the endings. */
    private static void see(String url, String... endings) {
        while (!Thread.currentThread().isInterrupted()) {
            try {
                Screen screen = new Visitor().open(url);
                if (Stream.of(endings).anyMatch(screen.words()::contains)) {
                    return;
                }
                for (int step = 0;
                        step < 3 && screen.status() == 200 && screen.html().contains("<form");
                        step++) {
                    String[] all = {
                        "email",
                        "visitor@example.com",
                        "details.first_name",
                        "A",
                        "details.last_name",
                        "B",
                        "details.line1",
                        "C",
                        "details.city",
                        "D",
                        "details.country",
                        "US",
                        "_agree",
                        "true",
                        "card",
                        "visa"
                    };
                    screen = screen.html().contains("name=\"card\"")
                                    && ThreadLocalRandom.current().nextBoolean()
                            ? screen.press(all)
                            : screen.submit(all);
                }
            } catch (UncheckedIOException nodeIsDown) {
                // Whatever was pressed may have happened or not.
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
    }
}
