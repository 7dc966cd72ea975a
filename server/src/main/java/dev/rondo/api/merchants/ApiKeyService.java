package dev.rondo.api.merchants;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.db.Database;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Key;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.merchants.Keys;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.ApiKey;
import dev.rondo.v1.ApiKeyServiceGrpc;
import dev.rondo.v1.CreateApiKeyRequest;
import dev.rondo.v1.Identity;
import dev.rondo.v1.ListApiKeysRequest;
import dev.rondo.v1.ListApiKeysResponse;
import dev.rondo.v1.RevokeApiKeyRequest;
import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.util.Collection;
import java.util.List;
import java.util.Objects;

/** A merchant's own keys. No key can make or revoke one that may do more than itself. */
public final class ApiKeyService implements Service {
    /** Each lower limit in a line of keys is one more rate to count every call against. */
    private static final int MAX_RATES = 10;

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final KeyEditor keys;
    private final int defaultRateLimit;

    public ApiKeyService(Database database, Writes writes, Merchants merchants, Keys keys, int defaultRateLimit) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.keys = new KeyEditor(keys);
        this.defaultRateLimit = defaultRateLimit;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return ApiKeyServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(ApiKeyServiceGrpc.getCreateApiKeyMethod(), this::create);
        routes.add(ApiKeyServiceGrpc.getListApiKeysMethod(), this::list);
        routes.add(ApiKeyServiceGrpc.getRevokeApiKeyMethod(), this::revoke);
        routes.add(ApiKeyServiceGrpc.getGetIdentityMethod(), (caller, request) -> identity(caller));
    }

    private ApiKey create(Caller caller, CreateApiKeyRequest request) {
        Key own = caller.key();
        Collection<String> scopes = request.getScopesCount() == 0 ? own.scopes() : request.getScopesList();
        scopes.stream().filter(Keys.SCOPES::contains).forEach(caller::require);
        int ceiling = requireNonNullElse(own.rateLimit(), defaultRateLimit);
        if (ceiling > 0 && request.getRateLimit() > ceiling) {
            throw ApiException.invalid("rate_limit", "must not be above this key's own, " + ceiling);
        }
        Integer rateLimit = request.hasRateLimit() ? Integer.valueOf(request.getRateLimit()) : own.rateLimit();
        if (own.rates().size() >= MAX_RATES && !Objects.equals(rateLimit, own.rateLimit())) {
            throw ApiException.invalid(
                    "rate_limit", "must be left out: this key is already held to " + MAX_RATES + " different limits");
        }
        Keys.Style style = KeyEditor.STYLES.read(request.getStyle(), EnumWords.constant(own.style(), Keys.Style.class));
        ApiKey key = writes.commit(caller, transaction -> {
            String secret =
                    style.newSecret(merchants.get(transaction, own.merchantId()).live());
            return keys.create(
                    transaction,
                    own.merchantId(),
                    secret,
                    scopes,
                    rateLimit,
                    Inputs.ifSet(request.hasName(), request.getName()),
                    own);
        });
        // A repeated idempotency key returns the stored reply, secret included. A caller with fewer scopes than the
        // first must not get that key.
        key.getScopesList().forEach(caller::require);
        return key;
    }

    private ListApiKeysResponse list(Caller caller, ListApiKeysRequest request) {
        return database.autoCommit(transaction -> keys.list(transaction, caller.merchantId(), request));
    }

    private ApiKey revoke(Caller caller, RevokeApiKeyRequest request) {
        return writes.commit(caller, transaction -> {
            // A key's scopes never change, so there is nothing to lock.
            List<String> beyond = keys.get(transaction, caller.merchantId(), request.getId()).getScopesList().stream()
                    .filter(scope -> !caller.key().scopes().contains(scope))
                    .toList();
            if (!beyond.isEmpty()) {
                throw new ApiException(
                        Status.Code.PERMISSION_DENIED,
                        "insufficient_permissions",
                        "A key can revoke only keys that are no stronger than itself. This needs one that also has "
                                + String.join(", ", beyond) + ".");
            }
            return keys.revoke(transaction, caller.merchantId(), request.getId());
        });
    }

    private Identity identity(Caller caller) {
        Merchant merchant = database.autoCommit(transaction -> merchants.get(transaction, caller.merchantId()));
        return Identity.newBuilder()
                .setMerchantId(merchant.id().toString())
                .setMerchantName(merchant.name())
                .setLivemode(merchant.live())
                .setTimezone(merchant.zone().getId())
                .setNow(Replies.time(merchant.now()))
                .setKeyId(caller.key().id().toString())
                .addAllScopes(Keys.SCOPES.stream()
                        .filter(caller.key().scopes()::contains)
                        .toList())
                .build();
    }
}
