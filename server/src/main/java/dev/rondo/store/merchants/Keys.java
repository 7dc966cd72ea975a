package dev.rondo.store.merchants;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.API_KEY;
import static dev.rondo.db.schema.Tables.MERCHANT;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.rondo.db.Columns;
import dev.rondo.db.Database;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.ApiKeyRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.rpc.Key;
import dev.rondo.store.Listing;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Makes, finds and revokes keys. A secret is random and long, so a plain hash is enough to store. */
public final class Keys {
    public static final List<String> SCOPES = Stream.of(
                    "subscriptions", "customers", "catalog", "invoices", "events", "webhooks", "settings", "keys")
            .flatMap(area -> Stream.of(area + ":read", area + ":write"))
            .toList();

    /** How long another node may go on accepting a revoked key. */
    private static final Duration TRUSTED_FOR = Duration.ofMillis(900);

    private static final Prepared FIND = Prepared.of(SQL.select(API_KEY.fields())
            .select(MERCHANT.API_VERSION)
            .from(API_KEY)
            .join(MERCHANT)
            .on(MERCHANT.ID.eq(API_KEY.MERCHANT_ID))
            .where(is(API_KEY.HASH), API_KEY.REVOKED_AT.isNull()));
    private static final Listing<ApiKeyRecord> LISTING = new Listing<>(API_KEY, API_KEY.ID, API_KEY.CREATED_AT);
    private static final Prepared AMONG =
            Prepared.of(SQL.selectFrom(API_KEY).where(is(API_KEY.MERCHANT_ID), isAny(API_KEY.ID)));
    /** Polled for the keys that have open streams on this node. */
    private static final Prepared REVOKED = Prepared.of(SQL.select(API_KEY.ID)
            .from(API_KEY)
            .where(isAny(API_KEY.MERCHANT_ID), isAny(API_KEY.ID), API_KEY.REVOKED_AT.isNotNull()));

    /** How replies to a key write ids and statuses. The prefix of its secret decides. */
    public enum Style {
        EPD,
        PREFIXED;

        public static Style of(String secret) {
            return secret.startsWith("epd_test_sk_") || secret.startsWith("epd_live_sk_") ? EPD : PREFIXED;
        }

        public String newSecret(boolean live) {
            return (this == EPD ? "epd" : "rondo")
                    + (live ? "_live_sk_" : "_test_sk_")
                    + HexFormat.of().formatHex(Encryption.randomBytes(24));
        }
    }

    /** What a key's maker signed in with. */
    public enum Maker {
        OPERATOR,
        KEY,
        SESSION
    }

    private final Database database;
    private final Merchants merchants;
    private final Cache<ByteString, Key> trusted = Caffeine.newBuilder()
            .expireAfterWrite(TRUSTED_FOR)
            .maximumSize(10_000)
            .executor(Runnable::run)
            .build();

    public Keys(Database database, Merchants merchants) {
        this.database = database;
        this.merchants = merchants;
    }

    public Optional<Key> find(String secret) {
        ByteString hash = ByteString.copyFrom(Encryption.sha256(secret));
        Key known = trusted.getIfPresent(hash);
        if (known != null) {
            return Optional.of(known);
        }
        Optional<Key> found =
                database.autoCommit(transaction -> transaction.fetch(FIND, Found::read, hash.toByteArray()).stream()
                        .findFirst()
                        .map(it -> key(transaction, it.row(), it.apiVersion(), null)));
        found.ifPresent(key -> trusted.put(hash, key));
        return found;
    }

    /**
     * Empty if the secret is, or once was, that of another key of any merchant.
     *
     * @param maker null for the operator
     */
    public Optional<ApiKeyRecord> create(
            Transaction transaction,
            UUID merchantId,
            String secret,
            Collection<String> scopes,
            @Nullable Integer rateLimit,
            @Nullable String name,
            @Nullable Key maker) {
        byte[] hash = Encryption.sha256(secret);
        // A secret must be unique across merchants, but every unique index begins with merchant_id. So concurrent
        // creates of one secret queue on an advisory lock instead.
        transaction
                .sql()
                .fetch("select pg_advisory_xact_lock(?)", ByteBuffer.wrap(hash).getLong());
        if (transaction.sql().fetchExists(API_KEY, API_KEY.HASH.eq(hash))) {
            return Optional.empty();
        }
        var row = new ApiKeyRecord(
                merchantId,
                NewIds.next(),
                name,
                hash,
                secret.substring(secret.length() - 4),
                EnumWords.word(Style.of(secret)),
                SCOPES.stream().filter(scopes::contains).toArray(String[]::new),
                rateLimit,
                merchants.realNow(),
                null,
                EnumWords.word(Maker.OPERATOR),
                null,
                new UUID[0]);
        if (maker != null) {
            row.setMadeBy(EnumWords.word(maker.session() == null ? Maker.KEY : Maker.SESSION));
            row.setMakerId(maker.id());
            row.setHeldTo(maker.rates().stream().map(Key.Rate::keyId).toArray(UUID[]::new));
        }
        transaction.sql().executeInsert(row);
        return Optional.of(row);
    }

    public static Listing.Page<ApiKeyRecord> list(Transaction transaction, UUID merchantId, Message paging) {
        return LISTING.fetch(transaction, paging, API_KEY.MERCHANT_ID.eq(merchantId), DSL.noCondition());
    }

    /** Those of the ids that are the merchant's keys, revoked or not. */
    public static List<ApiKeyRecord> among(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return ids.isEmpty() ? List.of() : transaction.fetch(AMONG, API_KEY, merchantId, ids);
    }

    /** Empty if the merchant has no such key. Revoking a key again keeps the time of the first revocation. */
    public Optional<ApiKeyRecord> revoke(Transaction transaction, UUID merchantId, UUID id) {
        Optional<ApiKeyRecord> revoked = transaction
                .sql()
                .update(API_KEY)
                .set(API_KEY.REVOKED_AT, DSL.coalesce(API_KEY.REVOKED_AT, merchants.realNow()))
                .where(API_KEY.MERCHANT_ID.eq(merchantId), API_KEY.ID.eq(id))
                .returning()
                .fetchOptional();
        revoked.ifPresent(row -> transaction.afterCommit(() -> trusted.invalidate(ByteString.copyFrom(row.getHash()))));
        return revoked;
    }

    /** Those of these merchants' keys that are among the ids, and revoked. */
    public static Set<UUID> revokedAmong(Transaction transaction, Set<UUID> merchantIds, Set<UUID> ids) {
        return Set.copyOf(transaction.fetch(REVOKED, row -> row.getObject(1, UUID.class), merchantIds, ids));
    }

    static Key key(Transaction transaction, ApiKeyRecord row, String apiVersion, @Nullable ByteString session) {
        List<Key.Rate> heldTo = among(transaction, row.getMerchantId(), List.of(row.getHeldTo())).stream()
                .map(above -> new Key.Rate(above.getId(), above.getRateLimit()))
                .toList();
        return new Key(
                row.getId(),
                row.getMerchantId(),
                row.getStyle(),
                Set.of(row.getScopes()),
                row.getRateLimit(),
                heldTo,
                apiVersion,
                session);
    }

    private record Found(ApiKeyRecord row, String apiVersion) {
        static Found read(ResultSet result) throws SQLException {
            ApiKeyRecord row = Columns.record(result, API_KEY);
            return new Found(row, result.getString(row.size() + 1));
        }
    }
}
