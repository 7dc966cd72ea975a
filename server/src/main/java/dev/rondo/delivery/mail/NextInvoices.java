package dev.rondo.delivery.mail;

import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Forecast;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.db.Database;
import dev.rondo.engine.Bookkeeper;
import dev.rondo.engine.Target;
import dev.rondo.store.merchants.Merchant;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;

/** What a subscription's next period will cost, with discounts and tax. */
final class NextInvoices {
    /** Under a commitment, months of usage may be invoiced before the next period is. */
    private static final int MOST_INVOICES_TO_A_PERIOD = 3;

    private final Database database;
    private final Bookkeeper keeper;

    NextInvoices(Database database, Bookkeeper keeper) {
        this.database = database;
        this.keeper = keeper;
    }

    /** Empty unless its next period begins at {@code start}. Usage counts as far as it has come. */
    Optional<Long> totalAt(Merchant merchant, UUID customerId, UUID subscriptionId, Instant start) {
        return database
                .transaction(transaction -> {
                    SubscriptionBooks books = keeper.lock(transaction, merchant, new Target(customerId, subscriptionId))
                            .get(customerId)
                            .at(subscriptionId);
                    return Forecast.nextInvoices(books, MOST_INVOICES_TO_A_PERIOD);
                })
                .stream()
                .map(Receivable::invoice)
                .filter(invoice -> invoice.cycle() != null)
                .findFirst()
                .filter(invoice -> invoice.period().start().equals(start))
                .map(invoice -> invoice.total());
    }
}
