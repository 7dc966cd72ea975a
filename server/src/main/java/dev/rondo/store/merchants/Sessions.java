package dev.rondo.store.merchants;

import static dev.rondo.db.schema.Tables.API_KEY;
import static dev.rondo.db.schema.Tables.MERCHANT;
import static dev.rondo.db.schema.Tables.SIGN_IN;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.SignInRecord;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.rpc.Key;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HexFormat;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/**
 * The rows of dashboard sessions and one-time sign-in links. Nothing is cached, so every node sees a sign-out or a
 * revoked key at once.
 */
public final class Sessions {
    private static final String SESSION_PREFIX = "rondo_session_";
    private static final Duration SESSION_LIFETIME = Duration.ofDays(7);
    private static final Duration LINK_LIFETIME = Duration.ofHours(1);

    /** The most sessions that a key has. One more ends the oldest, since a refusal would last for days. */
    private static final int MAX_SESSIONS = 1000;

    /** A new session or sign-in link. Only the hash of {@code secret} is stored. */
    public record Token(String secret, Instant expiresAt) {}

    private final Database database;
    private final InstantSource realTime;

    public Sessions(Database database, InstantSource realTime) {
        this.database = database;
        this.realTime = realTime;
    }

    /** The key that a session's token stands in for. */
    public Optional<Key> find(String token) {
        if (!token.startsWith(SESSION_PREFIX)) {
            return Optional.empty();
        }
        return database.autoCommit(transaction -> transaction
                .sql()
                .select(API_KEY, MERCHANT.API_VERSION)
                .from(SIGN_IN)
                .join(API_KEY)
                .on(API_KEY.MERCHANT_ID.eq(SIGN_IN.MERCHANT_ID), API_KEY.ID.eq(SIGN_IN.KEY_ID))
                .join(MERCHANT)
                .on(MERCHANT.ID.eq(SIGN_IN.MERCHANT_ID))
                .where(current(token), SIGN_IN.LINK.isFalse(), API_KEY.REVOKED_AT.isNull())
                .fetchOptional()
                .map(row -> Keys.key(
                        transaction, row.value1(), row.value2(), ByteString.copyFrom(Encryption.sha256(token)))));
    }

    /** Those of the keys whose session has been signed out of, or has expired. Each must have come from {@link #find}. */
    public Set<Key> endedAmong(Transaction transaction, Set<Key> keys) {
        Set<ByteString> current = transaction
                .sql()
                .select(SIGN_IN.HASH)
                .from(SIGN_IN)
                .where(
                        SIGN_IN.MERCHANT_ID.eq(DSL.any(
                                keys.stream().map(Key::merchantId).distinct().toArray(UUID[]::new))),
                        SIGN_IN.HASH.in(keys.stream()
                                .map(key -> requireNonNull(key.session()).toByteArray())
                                .toList()),
                        SIGN_IN.EXPIRES_AT.gt(realTime.instant()))
                .fetchSet(row -> ByteString.copyFrom(row.value1()));
        return keys.stream().filter(key -> !current.contains(key.session())).collect(Collectors.toSet());
    }

    public Token open(Key key) {
        return database.transaction(transaction -> issue(transaction, key.merchantId(), key.id(), false));
    }

    /** Empty if the key is not the merchant's, or is revoked. */
    public Optional<Token> link(UUID merchantId, UUID keyId) {
        return database.transaction(transaction -> live(transaction, merchantId, keyId)
                ? Optional.of(issue(transaction, merchantId, keyId, true))
                : Optional.empty());
    }

    /** Trades a sign-in link for a session, and deletes the link. Of two concurrent calls, only one gets a session. */
    public Optional<Token> redeem(String linkToken) {
        return database.transaction(
                transaction -> remove(transaction, current(linkToken).and(SIGN_IN.LINK.isTrue()))
                        .filter(link -> live(transaction, link.getMerchantId(), link.getKeyId()))
                        .map(link -> issue(transaction, link.getMerchantId(), link.getKeyId(), false)));
    }

    public void end(String token) {
        database.autoCommit(transaction -> remove(transaction, SIGN_IN.HASH.eq(Encryption.sha256(token))));
    }

    /** A token does not tell its merchant, so its row is looked up first, and then deleted under that merchant. */
    private static Optional<SignInRecord> remove(Transaction transaction, Condition token) {
        return transaction
                .sql()
                .fetchOptional(SIGN_IN, token)
                .flatMap(row -> transaction
                        .sql()
                        .deleteFrom(SIGN_IN)
                        .where(SIGN_IN.MERCHANT_ID.eq(row.getMerchantId()), SIGN_IN.HASH.eq(row.getHash()))
                        .returning()
                        .fetchOptional());
    }

    private Token issue(Transaction transaction, UUID merchantId, UUID keyId, boolean link) {
        Instant now = realTime.instant();
        var surplus = DSL.select(SIGN_IN.HASH)
                .from(SIGN_IN)
                .where(SIGN_IN.MERCHANT_ID.eq(merchantId), SIGN_IN.KEY_ID.eq(keyId), SIGN_IN.LINK.eq(link))
                .orderBy(SIGN_IN.EXPIRES_AT.desc())
                .offset(MAX_SESSIONS - 1);
        transaction
                .sql()
                .deleteFrom(SIGN_IN)
                .where(
                        SIGN_IN.MERCHANT_ID.eq(merchantId),
                        SIGN_IN.EXPIRES_AT.le(now).or(SIGN_IN.HASH.in(surplus)))
                .execute();
        String token = (link ? "" : SESSION_PREFIX) + HexFormat.of().formatHex(Encryption.randomBytes(24));
        Instant expiry = now.plus(link ? LINK_LIFETIME : SESSION_LIFETIME);
        transaction.sql().executeInsert(new SignInRecord(merchantId, Encryption.sha256(token), keyId, link, expiry));
        return new Token(token, expiry);
    }

    private Condition current(String token) {
        return SIGN_IN.HASH.eq(Encryption.sha256(token)).and(SIGN_IN.EXPIRES_AT.gt(realTime.instant()));
    }

    private static boolean live(Transaction transaction, UUID merchantId, UUID keyId) {
        return transaction
                .sql()
                .fetchExists(
                        API_KEY, API_KEY.MERCHANT_ID.eq(merchantId), API_KEY.ID.eq(keyId), API_KEY.REVOKED_AT.isNull());
    }
}
