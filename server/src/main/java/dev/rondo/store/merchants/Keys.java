package dev.rondo.store.merchants;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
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
import dev.rondo.platform.NewIds;
import dev.rondo.platform.Stored;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Key;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.Listing;
import dev.rondo.v1.ApiKey;
import dev.rondo.v1.KeyStyle;
import dev.rondo.v1.ListApiKeysResponse;
import dev.rondo.wire.ApiException;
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
    private static final EnumBridge<Style, KeyStyle> STYLES = new EnumBridge<>(Style.class, KeyStyle.class);

    public enum Style {
        EPD,
        PREFIXED;

        public static Style of(String secret) {
            return secret.startsWith("epd_test_sk_") || secret.startsWith("epd_live_sk_") ? EPD : PREFIXED;
        }

        public static Style of(KeyStyle style, Style ifUnspecified) {
            return STYLES.read(style, ifUnspecified);
        }

        public String newSecret(boolean live) {
            return (this == EPD ? "epd" : "rondo")
                    + (live ? "_live_sk_" : "_test_sk_")
                    + HexFormat.of().formatHex(Encryption.randomBytes(24));
        }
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
                database.autoCommit(transaction -> transaction.fetch(FIND, Keys::key, hash.toByteArray())).stream()
                        .findFirst();
        found.ifPresent(key -> trusted.put(hash, key));
        return found;
    }

    public ApiKey create(
            Transaction transaction,
            UUID merchantId,
            String secret,
            Collection<String> scopes,
            @Nullable Integer rateLimit,
            @Nullable String name) {
        for (String scope : scopes) {
            if (!SCOPES.contains(scope)) {
                throw ApiException.invalid(
                        "scopes", "has " + Inputs.clipped(scope) + ", which is not one of " + SCOPES);
            }
        }
        byte[] hash = Encryption.sha256(secret);
        // Secrets are unique across merchants, which no key that begins with merchant_id can enforce.
        transaction
                .sql()
                .fetch("select pg_advisory_xact_lock(?)", ByteBuffer.wrap(hash).getLong());
        if (transaction.sql().fetchExists(API_KEY, API_KEY.HASH.eq(hash))) {
            throw ApiException.invalid("secret", "is or was another key's; choose a different one");
        }
        var row = new ApiKeyRecord(
                merchantId,
                NewIds.next(),
                name,
                hash,
                secret.substring(secret.length() - 4),
                Stored.word(Style.of(secret)),
                SCOPES.stream().filter(scopes::contains).toArray(String[]::new),
                rateLimit,
                merchants.realNow(),
                null);
        transaction.sql().executeInsert(row);
        return view(row).toBuilder().setSecret(secret).build();
    }

    public ListApiKeysResponse list(Transaction transaction, UUID merchantId, Message request) {
        var page = LISTING.fetch(transaction, request, API_KEY.MERCHANT_ID.eq(merchantId), DSL.noCondition());
        return ListApiKeysResponse.newBuilder()
                .addAllData(page.map(Keys::view))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    public ApiKey revoke(Transaction transaction, UUID merchantId, String id) {
        ApiKeyRecord row = transaction
                .sql()
                .update(API_KEY)
                .set(API_KEY.REVOKED_AT, DSL.coalesce(API_KEY.REVOKED_AT, merchants.realNow()))
                .where(API_KEY.MERCHANT_ID.eq(merchantId), API_KEY.ID.eq(Inputs.id(id, "key", "id")))
                .returning()
                .fetchOptional()
                .orElseThrow(() -> ApiException.notFound("key", "id"));
        transaction.afterCommit(() -> trusted.invalidate(ByteString.copyFrom(row.getHash())));
        return view(row);
    }

    private static Key key(ResultSet result) throws SQLException {
        ApiKeyRecord row = Columns.record(result, API_KEY);
        return new Key(
                row.getId(),
                row.getMerchantId(),
                row.getStyle(),
                Set.of(row.getScopes()),
                row.getRateLimit(),
                result.getString(row.size() + 1));
    }

    private static ApiKey view(ApiKeyRecord row) {
        var key = ApiKey.newBuilder()
                .setId(row.getId().toString())
                .setLastFour(row.getLastFour())
                .setStyle(STYLES.write(Stored.constant(row.getStyle(), Style.class)))
                .addAllScopes(List.of(row.getScopes()))
                .setCreatedAt(Replies.time(row.getCreatedAt()));
        Replies.set(key::setName, row.getName());
        Replies.set(key::setRateLimit, row.getRateLimit());
        Replies.setTime(key::setRevokedAt, row.getRevokedAt());
        return key.build();
    }
}
