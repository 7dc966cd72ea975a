package dev.rondo.store.subscriptions;

import static dev.rondo.db.schema.Tables.SUBSCRIPTION_TALLY;

import dev.rondo.billing.subscriptions.Status;
import dev.rondo.db.Transaction;
import dev.rondo.store.forms.Vocabularies;
import java.time.LocalDate;
import java.util.List;
import java.util.UUID;
import org.jooq.Field;
import org.jooq.impl.DSL;

/** Reads the running totals that {@link MrrRollup} keeps. */
public final class RevenueDays {
    /**
     * How the subscriptions of one currency and status, and their monthly revenue, changed on a day.
     *
     * @param counted those of them that count towards revenue and churn
     */
    public record Change(String currency, LocalDate day, Status status, long subscriptions, long counted, long mrr) {}

    private RevenueDays() {}

    /** What happened before {@code first} counts on that day. */
    public static List<Change> since(Transaction transaction, UUID merchantId, LocalDate first) {
        var tally = SUBSCRIPTION_TALLY;
        Field<LocalDate> day = DSL.greatest(tally.DAY, DSL.inline(first));
        return transaction
                .sql()
                .select(
                        tally.CURRENCY,
                        day,
                        tally.STATUS,
                        DSL.sum(tally.SUBSCRIPTIONS),
                        DSL.sum(tally.COUNTED),
                        DSL.sum(tally.MRR))
                .from(tally)
                .where(tally.MERCHANT_ID.eq(merchantId))
                .groupBy(tally.CURRENCY, day, tally.STATUS)
                .fetch(row -> new Change(
                        row.value1(),
                        row.value2(),
                        Vocabularies.STATUSES.read(row.value3()),
                        row.value4().longValueExact(),
                        row.value5().longValueExact(),
                        row.value6().longValueExact()));
    }
}
