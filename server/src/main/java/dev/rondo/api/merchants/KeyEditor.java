package dev.rondo.api.merchants;

import com.google.protobuf.Message;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.ApiKeyRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Key;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.merchants.Keys;
import dev.rondo.v1.ApiKey;
import dev.rondo.v1.KeyStyle;
import dev.rondo.v1.ListApiKeysResponse;
import dev.rondo.wire.ApiException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Creates, lists and revokes API keys, for both a merchant's own calls and the operator's. */
final class KeyEditor {
    static final EnumBridge<Keys.Style, KeyStyle> STYLES = new EnumBridge<>(Keys.Style.class, KeyStyle.class);

    private static final EnumBridge<Keys.Maker, ApiKey.Maker.Type> MAKERS =
            new EnumBridge<>(Keys.Maker.class, ApiKey.Maker.Type.class);

    private final Keys keys;

    KeyEditor(Keys keys) {
        this.keys = keys;
    }

    /**
     * The reply is the only one that shows the secret.
     *
     * @param maker null for the operator
     */
    ApiKey create(
            Transaction transaction,
            UUID merchantId,
            String secret,
            Collection<String> scopes,
            @Nullable Integer rateLimit,
            @Nullable String name,
            @Nullable Key maker) {
        for (String scope : scopes) {
            if (!Keys.SCOPES.contains(scope)) {
                throw ApiException.invalid(
                        "scopes", "has " + Inputs.clipped(scope) + ", which is not one of " + Keys.SCOPES);
            }
        }
        ApiKeyRecord row = keys.create(transaction, merchantId, secret, scopes, rateLimit, name, maker)
                .orElseThrow(() -> ApiException.invalid("secret", "is or was another key's; choose a different one"));
        return view(transaction, row).toBuilder().setSecret(secret).build();
    }

    ListApiKeysResponse list(Transaction transaction, UUID merchantId, Message request) {
        var page = Keys.list(transaction, merchantId, request);
        Map<UUID, ApiKeyRecord> makers = makers(transaction, merchantId, page.map(row -> row));
        return ListApiKeysResponse.newBuilder()
                .addAllData(page.map(row -> view(row, makers)))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    ApiKey get(Transaction transaction, UUID merchantId, String id) {
        return view(
                transaction,
                Keys.among(transaction, merchantId, List.of(Inputs.id(id, "key", "id"))).stream()
                        .findFirst()
                        .orElseThrow(() -> ApiException.notFound("key", "id")));
    }

    ApiKey revoke(Transaction transaction, UUID merchantId, String id) {
        return view(
                transaction,
                keys.revoke(transaction, merchantId, Inputs.id(id, "key", "id"))
                        .orElseThrow(() -> ApiException.notFound("key", "id")));
    }

    private static Map<UUID, ApiKeyRecord> makers(Transaction transaction, UUID merchantId, List<ApiKeyRecord> rows) {
        List<UUID> ids = rows.stream()
                .map(ApiKeyRecord::getMakerId)
                .filter(Objects::nonNull)
                .toList();
        return Keys.among(transaction, merchantId, ids).stream()
                .collect(Collectors.toMap(ApiKeyRecord::getId, row -> row));
    }

    private static ApiKey view(Transaction transaction, ApiKeyRecord row) {
        return view(row, makers(transaction, row.getMerchantId(), List.of(row)));
    }

    private static ApiKey view(ApiKeyRecord row, Map<UUID, ApiKeyRecord> makers) {
        var key = ApiKey.newBuilder()
                .setId(row.getId().toString())
                .setLastFour(row.getLastFour())
                .setStyle(STYLES.write(EnumWords.constant(row.getStyle(), Keys.Style.class)))
                .addAllScopes(List.of(row.getScopes()))
                .setCreatedAt(Replies.time(row.getCreatedAt()));
        Replies.set(key::setName, row.getName());
        Replies.set(key::setRateLimit, row.getRateLimit());
        Replies.setTime(key::setRevokedAt, row.getRevokedAt());
        if (row.getMadeBy() != null) {
            var createdBy = key.getCreatedByBuilder()
                    .setType(MAKERS.write(EnumWords.constant(row.getMadeBy(), Keys.Maker.class)));
            ApiKeyRecord maker = makers.get(row.getMakerId());
            if (maker != null) {
                createdBy.setKeyId(maker.getId().toString()).setLastFour(maker.getLastFour());
                Replies.set(createdBy::setName, maker.getName());
            }
        }
        return key.build();
    }
}
