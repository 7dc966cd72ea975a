package dev.rondo.crash;

import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/** Careful API clients: each repeats a write with the same idempotency key, on either node, until it is acknowledged. */
final class Clients implements AutoCloseable {
    private static final int WRITERS = 6;
    private static final Duration PAUSE = Duration.ofMillis(300);

    final List<String> customers = new CopyOnWriteArrayList<>();
    final List<String> subscriptions = new CopyOnWriteArrayList<>();
    final List<String> refundedInvoices = new CopyOnWriteArrayList<>();
    final List<String> oneOffInvoices = new CopyOnWriteArrayList<>();
    final List<String> creditNotes = new CopyOnWriteArrayList<>();
    final AtomicInteger repeats = new AtomicInteger();

    private final List<Shop> nodes;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<Future<?>> running = new ArrayList<>();
    private volatile boolean finishing;

    Clients(List<Shop> nodes) {
        this.nodes = nodes;
    }

    void start(String plan, String clockTo) {
        running.add(threads.submit(() -> write("/v1/test/clock", "{'now':'" + Shop.instant(clockTo) + "'}")));
        for (int i = 0; i < WRITERS; i++) {
            boolean invoices = i % 2 == 0;
            running.add(threads.submit(() -> {
                while (!finishing) {
                    String customer = newCustomer();
                    if (invoices) {
                        invoice(customer);
                    } else {
                        signUp(customer, plan);
                    }
                    LockSupport.parkNanos(PAUSE.toNanos());
                }
            }));
        }
    }

    /** Lets each client finish what it has begun. */
    void finish() throws Exception {
        finishing = true;
        for (Future<?> client : running) {
            client.get(3, TimeUnit.MINUTES);
        }
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }

    private String newCustomer() {
        String customer = write("/v1/customers", "{'email':'new@example.com'}").id();
        customers.add(customer);
        write(
                "/v1/customers/" + customer + "/payment_methods",
                "{'billing_id':'pm_" + customer.replace("-", "") + "'}");
        return customer;
    }

    private void invoice(String customer) {
        Reply invoice = write(
                "/v1/invoices",
                "{'customer_id':'%s','currency':'usd','lines':[{'description':'Work','unit_amount':2500}]}"
                        .formatted(customer));
        oneOffInvoices.add(invoice.id());
        if (invoice.text("/status").equals("paid")) {
            String settle = ThreadLocalRandom.current().nextBoolean() ? "refund" : "credit";
            creditNotes.add(
                    write("/v1/credit_notes", "{'invoice_id':'%s','settle':'%s'}".formatted(invoice.id(), settle))
                            .id());
            if (settle.equals("refund")) {
                refundedInvoices.add(invoice.id());
            }
        }
    }

    private void signUp(String customer, String plan) {
        Reply subscription =
                write("/v1/subscriptions", "{'customer_id':'%s','plan_code':'%s'}".formatted(customer, plan));
        subscriptions.add(subscription.id());
        if (subscription.text("/status").equals("active")) {
            String invoice = subscription.text("/latest_invoice_id");
            refundedInvoices.add(write("/v1/invoices/" + invoice + "/refund", "{'amount':100}")
                    .id());
        }
    }

    Reply write(String path, String body) {
        String key = UUID.randomUUID().toString();
        return untilAnswered(path, node -> node.write("POST", path, body, key));
    }

    Reply read(String path) {
        return untilAnswered(path, node -> node.get(path));
    }

    private Reply untilAnswered(String path, Function<Shop, Reply> call) {
        while (!Thread.currentThread().isInterrupted()) {
            try {
                Reply reply = call.apply(nodes.get(ThreadLocalRandom.current().nextInt(nodes.size())));
                if (reply.status() != 409 && reply.status() != 503) {
                    return reply.ok();
                }
            } catch (UncheckedIOException nodeIsDown) {
                // The write may have happened or not, which is what the key is for.
            }
            repeats.incrementAndGet();
            LockSupport.parkNanos(PAUSE.toNanos());
        }
        throw new IllegalStateException("The test ended before " + path + " was acknowledged");
    }
}
