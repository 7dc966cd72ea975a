package dev.rondo.store.links;

import static dev.rondo.db.schema.Tables.PORTAL_TOKEN;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.PortalTokenRecord;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.store.Rows;
import dev.rondo.store.merchants.Sessions;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The rows of portal sessions, and of the links that are traded for one once. Times are real. */
public final class PortalTokens {
    private static final Duration SESSION_LIFETIME = Duration.ofHours(1);

    private PortalTokens() {}

    public static String link(
            Transaction transaction, UUID merchantId, UUID customerId, @Nullable String returnUrl, Instant expiresAt) {
        return issue(
                transaction,
                Links.Kind.PORTAL_ENTRY,
                new PortalTokenRecord(merchantId, null, customerId, true, returnUrl, expiresAt));
    }

    /** Of two concurrent calls with one link, only one gets a session. */
    public static Optional<Sessions.Token> redeem(Transaction transaction, UUID merchantId, String link, Instant now) {
        Instant expiresAt = now.plus(SESSION_LIFETIME);
        return find(transaction, merchantId, link, now)
                .filter(row -> Rows.delete(transaction, row))
                .map(row -> new PortalTokenRecord(
                        merchantId, null, row.getCustomerId(), false, row.getReturnUrl(), expiresAt))
                .map(session -> new Sessions.Token(issue(transaction, Links.Kind.PORTAL, session), expiresAt));
    }

    public static Optional<PortalTokenRecord> find(
            Transaction transaction, UUID merchantId, String token, Instant now) {
        return transaction
                .sql()
                .fetchOptional(
                        PORTAL_TOKEN,
                        PORTAL_TOKEN.MERCHANT_ID.eq(merchantId),
                        PORTAL_TOKEN.HASH.eq(Encryption.sha256(token)),
                        PORTAL_TOKEN.EXPIRES_AT.gt(now));
    }

    /** Deletes all that have expired, since none lasts long. */
    public static int prune(Transaction transaction, UUID merchantId, Instant now) {
        return transaction
                .sql()
                .deleteFrom(PORTAL_TOKEN)
                .where(PORTAL_TOKEN.MERCHANT_ID.eq(merchantId), PORTAL_TOKEN.EXPIRES_AT.le(now))
                .execute();
    }

    private static String issue(Transaction transaction, Links.Kind kind, PortalTokenRecord row) {
        String token = Links.randomToken(kind, row.getMerchantId(), row.getCustomerId());
        row.setHash(Encryption.sha256(token));
        Rows.insert(transaction, row);
        return token;
    }
}
