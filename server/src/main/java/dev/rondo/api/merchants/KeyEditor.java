package dev.rondo.api.merchants;

import com.google.protobuf.Message;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.ApiKeyRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.merchants.Keys;
import dev.rondo.v1.ApiKey;
import dev.rondo.v1.KeyStyle;
import dev.rondo.v1.ListApiKeysResponse;
import dev.rondo.wire.ApiException;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Creates, lists and revokes API keys, for both a merchant's own calls and the operator's. */
final class KeyEditor {
    static final EnumBridge<Keys.Style, KeyStyle> STYLES = new EnumBridge<>(Keys.Style.class, KeyStyle.class);

    private final Keys keys;

    KeyEditor(Keys keys) {
        this.keys = keys;
    }

    /** The reply is the only one that shows the secret. */
    ApiKey create(
            Transaction transaction,
            UUID merchantId,
            String secret,
            Collection<String> scopes,
            @Nullable Integer rateLimit,
            @Nullable String name) {
        for (String scope : scopes) {
            if (!Keys.SCOPES.contains(scope)) {
                throw ApiException.invalid(
                        "scopes", "has " + Inputs.clipped(scope) + ", which is not one of " + Keys.SCOPES);
            }
        }
        ApiKeyRecord row = keys.create(transaction, merchantId, secret, scopes, rateLimit, name)
                .orElseThrow(() -> ApiException.invalid("secret", "is or was another key's; choose a different one"));
        return view(row).toBuilder().setSecret(secret).build();
    }

    ListApiKeysResponse list(Transaction transaction, UUID merchantId, Message request) {
        var page = Keys.list(transaction, merchantId, request);
        return ListApiKeysResponse.newBuilder()
                .addAllData(page.map(KeyEditor::view))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    ApiKey revoke(Transaction transaction, UUID merchantId, String id) {
        return view(keys.revoke(transaction, merchantId, Inputs.id(id, "key", "id"))
                .orElseThrow(() -> ApiException.notFound("key", "id")));
    }

    private static ApiKey view(ApiKeyRecord row) {
        var key = ApiKey.newBuilder()
                .setId(row.getId().toString())
                .setLastFour(row.getLastFour())
                .setStyle(STYLES.write(EnumWords.constant(row.getStyle(), Keys.Style.class)))
                .addAllScopes(List.of(row.getScopes()))
                .setCreatedAt(Replies.time(row.getCreatedAt()));
        Replies.set(key::setName, row.getName());
        Replies.set(key::setRateLimit, row.getRateLimit());
        Replies.setTime(key::setRevokedAt, row.getRevokedAt());
        return key.build();
    }
}
