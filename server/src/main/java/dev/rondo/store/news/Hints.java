package dev.rondo.store.news;

import static dev.rondo.db.schema.Tables.GATEWAY_HINT;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.GatewayHintRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.store.Checks;
import dev.rondo.store.Rows;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The hints that are still to be followed. */
public final class Hints {
    public static final Checks<GatewayHintRecord> CHECKS = new Checks<>(GATEWAY_HINT.CHECK_AT);

    /** Longer than the few requests of one fetch can take. */
    private static final Duration LEASE = Duration.ofMinutes(2);

    private Hints() {}

    /** One that is being followed keeps its lease, so that an older fetch never lands on top of a newer. */
    public static void add(Transaction transaction, UUID merchantId, Hint hint, Instant now) {
        transaction
                .sql()
                .insertInto(GATEWAY_HINT)
                .set(new GatewayHintRecord(merchantId, EnumWords.word(hint.kind()), hint.reference(), 1, false, now))
                .onConflict(GATEWAY_HINT.MERCHANT_ID, GATEWAY_HINT.KIND, GATEWAY_HINT.REFERENCE)
                .doUpdate()
                .set(GATEWAY_HINT.HINTS, GATEWAY_HINT.HINTS.plus(1))
                .execute();
        wake(
                transaction,
                GATEWAY_HINT
                        .MERCHANT_ID
                        .eq(merchantId)
                        .and(GATEWAY_HINT.KIND.eq(EnumWords.word(hint.kind())))
                        .and(GATEWAY_HINT.REFERENCE.eq(hint.reference())),
                now);
    }

    /** Has all of a merchant's followed now, those that wait for a later look too. */
    public static void wakeAll(Transaction transaction, UUID merchantId, Instant now) {
        transaction
                .sql()
                .update(GATEWAY_HINT)
                .set(GATEWAY_HINT.HINTS, GATEWAY_HINT.HINTS.plus(1))
                .where(GATEWAY_HINT.MERCHANT_ID.eq(merchantId))
                .execute();
        wake(transaction, GATEWAY_HINT.MERCHANT_ID.eq(merchantId), now);
    }

    public static boolean anyInHand(Transaction transaction, UUID merchantId) {
        return transaction
                .sql()
                .fetchExists(GATEWAY_HINT, GATEWAY_HINT.MERCHANT_ID.eq(merchantId), GATEWAY_HINT.LEASED.isTrue());
    }

    public static Optional<GatewayHintRecord> claim(Transaction transaction, UUID merchantId, Instant now) {
        Optional<GatewayHintRecord> claimed = CHECKS.claim(transaction, merchantId, now, LEASE);
        claimed.ifPresent(row -> {
            row.setLeased(true);
            Rows.update(transaction, row);
        });
        return claimed;
    }

    public static Hint read(GatewayHintRecord row) {
        return new Hint(EnumWords.constant(row.getKind(), Hint.Kind.class), row.getReference());
    }

    /**
     * Gives up the lease. The hint is due again at once if another came meanwhile.
     *
     * @param again when to look once more in any case; null for never
     */
    public static void release(
            Transaction transaction, GatewayHintRecord claimed, @Nullable Instant again, Instant now) {
        transaction
                .sql()
                .selectFrom(GATEWAY_HINT)
                .where(
                        GATEWAY_HINT.MERCHANT_ID.eq(claimed.getMerchantId()),
                        GATEWAY_HINT.KIND.eq(claimed.getKind()),
                        GATEWAY_HINT.REFERENCE.eq(claimed.getReference()))
                .forUpdate()
                .fetchOptional()
                .ifPresent(row -> {
                    Instant next = row.getHints().equals(claimed.getHints()) ? again : now;
                    if (next == null) {
                        Rows.delete(transaction, row);
                    } else {
                        row.setLeased(false);
                        row.setCheckAt(next);
                        Rows.update(transaction, row);
                    }
                });
    }

    private static void wake(Transaction transaction, org.jooq.Condition which, Instant now) {
        transaction
                .sql()
                .update(GATEWAY_HINT)
                .set(GATEWAY_HINT.CHECK_AT, now)
                .where(which, GATEWAY_HINT.LEASED.isFalse())
                .execute();
    }
}
