package dev.rondo.gateways.stripe;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.GatewayProvider;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.store.merchants.Merchant;
import java.net.URI;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Gives each merchant its Stripe account. They share one HTTP client and its threads, and each has its own rate limit. */
public final class StripeProvider implements GatewayProvider {
    /** What Stripe allows for one endpoint, in either mode. A billing run calls only one. */
    static final int DEFAULT_RATE = 25;

    private final Encryption encryption;
    private final InstantSource realTime;
    private final @Nullable URI apiBase;
    private final int rate;
    private final Map<UUID, Throttle> throttles = new ConcurrentHashMap<>();
    private @Nullable StripeConnection connection;

    /**
     * @param apiBase null for Stripe's own address
     * @param rate calls a second for each merchant; 0 is no limit, and null is Stripe's own
     */
    public StripeProvider(
            Encryption encryption, InstantSource realTime, @Nullable URI apiBase, @Nullable Integer rate) {
        this.encryption = encryption;
        this.realTime = realTime;
        this.apiBase = apiBase;
        this.rate = requireNonNullElse(rate, DEFAULT_RATE);
    }

    @Override
    public Gateway account(Merchant merchant, boolean urgent) {
        return new StripeGateway(
                connection(),
                merchant.id(),
                () -> encryption.openText(merchant.gatewaySecret().toByteArray()),
                throttles.computeIfAbsent(merchant.id(), id -> new Throttle(rate)),
                urgent);
    }

    @Override
    public void checkSecret(@Nullable String secret, boolean live, List<String> paidCharges) {
        String key = StripeKeys.requireForm(secret, live);
        StripeKeys.check(
                new StripeAccount(connection(), NewIds.next(), key, new Throttle(rate), true, () -> false),
                key,
                paidCharges);
    }

    @Override
    public synchronized void close() {
        if (connection != null) {
            connection.close();
        }
    }

    /** Made on first use, since a node that has no Stripe merchant need not load the library. */
    private synchronized StripeConnection connection() {
        if (connection == null) {
            connection = new StripeConnection(apiBase, realTime);
        }
        return connection;
    }
}
