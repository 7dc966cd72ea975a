package dev.rondo.engine;

import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.PaymentMethodRecord;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.threads.Background;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.merchants.Merchants;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has the gateway let go of removed payment methods. A removal commits first, so that no charge can begin on a card that
 * is being detached, and its row stays marked until the gateway has agreed. Any number of nodes may do this at once.
 */
public final class Detachments implements Background {
    private static final Logger LOG = LoggerFactory.getLogger(Detachments.class);

    private final Database database;
    private final Merchants merchants;
    private final Gateways gateways;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "detach-cards"));

    public Detachments(Database database, Merchants merchants, Gateways gateways) {
        this.database = database;
        this.merchants = merchants;
        this.gateways = gateways;
    }

    /** Finishes what a crash or the gateway cut short: now, and then every ten minutes. */
    @SuppressWarnings("FutureReturnValueIgnored")
    @Override
    public void start() {
        timer.scheduleWithFixedDelay(this::finishAll, 0, 10, TimeUnit.MINUTES);
    }

    @Override
    public void close() {
        timer.shutdown();
    }

    /** A token that another payment method still has stays at the gateway, until that one is removed too. */
    public void finish(PaymentMethodRecord removed) {
        if (!database.autoCommit(transaction -> Cards.tokenInUse(transaction, removed))) {
            gateways.of(database.autoCommit(transaction -> merchants.get(transaction, removed.getMerchantId())))
                    .detach(removed.getToken());
        }
        database.autoCommit(transaction -> {
            Cards.markDetached(transaction, removed);
            return removed;
        });
    }

    private void finishAll() {
        orLater("Removed payment methods", () -> {
            for (PaymentMethodRecord removed : database.autoCommit(Cards::toDetach)) {
                orLater("Payment method " + removed.getId(), () -> finish(removed));
            }
        });
    }

    private void orLater(String what, Runnable work) {
        try {
            if (!timer.isShutdown()) {
                work.run();
            }
        } catch (RuntimeException e) {
            if (!timer.isShutdown()) {
                LOG.warn(
                        "{} could not be detached at the gateway, which will be tried again: {}", what, e.getMessage());
            }
        }
    }
}
