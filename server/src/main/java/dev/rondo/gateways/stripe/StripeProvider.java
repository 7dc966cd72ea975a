package dev.rondo.gateways.stripe;

import static java.util.Objects.requireNonNullElse;

import com.stripe.Stripe;
import com.stripe.StripeClient;
import com.stripe.net.LiveStripeResponseGetter;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.GatewayProvider;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.store.merchants.Merchant;
import java.net.URI;
import java.time.InstantSource;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Gives each merchant its Stripe account. They share one HTTP client, and each has its own rate limit. */
public final class StripeProvider implements GatewayProvider {
    private static final int LIVE_RATE = 100;
    private static final int TEST_RATE = 25;

    private final Encryption encryption;
    private final InstantSource realTime;
    private final String apiBase;
    private final @Nullable Integer rate;
    private final Map<UUID, Throttle> throttles = new ConcurrentHashMap<>();
    private StripeGateway.@Nullable Client client;

    /**
     * @param apiBase null for Stripe's own address
     * @param rate calls a second for each merchant; 0 is no limit, and null is Stripe's limit for the merchant's mode
     */
    public StripeProvider(
            Encryption encryption, InstantSource realTime, @Nullable URI apiBase, @Nullable Integer rate) {
        this.encryption = encryption;
        this.realTime = realTime;
        this.apiBase =
                apiBase == null ? Stripe.LIVE_API_BASE : apiBase.toString().replaceAll("/+$", "");
        this.rate = rate;
    }

    @Override
    public Gateway account(Merchant merchant, boolean urgent) {
        return new StripeGateway(client(), merchant, throttle(merchant), urgent);
    }

    @Override
    public void close() {
        throttles.values().forEach(Throttle::close);
    }

    /** Made on first use, since a node that has no Stripe merchant need not load the library. */
    private synchronized StripeGateway.Client client() {
        if (client == null) {
            Stripe.enableTelemetry = false;
            var stripe = new StripeClient(new LiveStripeResponseGetter(new StripeTransport()));
            client = new StripeGateway.Client(stripe.v1(), apiBase, encryption, realTime);
        }
        return client;
    }

    private Throttle throttle(Merchant merchant) {
        int perSecond = requireNonNullElse(rate, merchant.live() ? LIVE_RATE : TEST_RATE);
        return throttles.computeIfAbsent(merchant.id(), id -> new Throttle(perSecond));
    }
}
