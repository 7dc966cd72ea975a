package dev.rondo.api.settings;

import dev.rondo.billing.subscriptions.Forecast;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.store.due.Agenda;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.wire.ApiException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;

/** Refuses a move of the test clock that goes backwards, or that would keep the server billing for hours. */
final class ClockJump {
    /** A jump this short is always allowed, whatever the number of subscriptions. */
    private static final Duration SHORT = Duration.ofDays(32);

    private static final int MAX_SUBSCRIPTIONS = 20_000;
    private static final long MAX_PERIODS = 250_000;
    private static final long MAX_PERIODS_OF_ONE = 2_000;

    private ClockJump() {}

    static void check(Transaction transaction, Merchant merchant, Instant target) {
        if (target.isBefore(merchant.now())) {
            throw ApiException.invalid("now", "must not be before the merchant's time, " + merchant.now());
        }
        if (Duration.between(merchant.now(), target).compareTo(SHORT) <= 0) {
            return;
        }
        List<SubscriptionRecord> rows = Agenda.subscriptions(transaction, merchant.id(), target, MAX_SUBSCRIPTIONS + 1);
        if (rows.size() > MAX_SUBSCRIPTIONS) {
            throw tooFar("renew more than %,d subscriptions several times", MAX_SUBSCRIPTIONS);
        }
        long total = 0;

        for (SubscriptionRecord row : rows) {
            long periods = Forecast.periodsUntil(Subscriptions.read(row), target, merchant.zone());
            total += periods;
            if (periods > MAX_PERIODS_OF_ONE) {
                throw tooFar("renew one subscription more than %,d times", MAX_PERIODS_OF_ONE);
            }
            if (total > MAX_PERIODS) {
                throw tooFar("make more than %,d invoices", MAX_PERIODS);
            }
        }
    }

    private static ApiException tooFar(String consequence, long limit) {
        return ApiException.invalid(
                "now",
                "would " + String.format(Locale.ROOT, consequence, limit) + "; move the clock in smaller steps, of "
                        + SHORT.toDays() + " days if need be");
    }
}
