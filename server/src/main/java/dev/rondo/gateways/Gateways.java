package dev.rondo.gateways;

import static java.util.Objects.requireNonNullElse;

import com.stripe.Stripe;
import com.stripe.StripeClient;
import com.stripe.net.LiveStripeResponseGetter;
import dev.rondo.db.Database;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.store.merchants.Merchant;
import java.net.URI;
import java.time.InstantSource;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Finds a merchant's gateway. That calls nothing remote, so it may be done inside a transaction. */
public final class Gateways implements AutoCloseable {
    private static final int STRIPE_LIVE_RATE = 100;
    private static final int STRIPE_TEST_RATE = 25;

    private final TestGatewayJournal testJournal;
    private final Encryption encryption;
    private final InstantSource realTime;
    private final String stripeBase;
    private final @Nullable Integer stripeRate;
    private final Map<UUID, Throttle> throttles = new ConcurrentHashMap<>();
    private StripeGateway.@Nullable Client stripe;

    /**
     * @param stripeBase null is Stripe's own
     * @param stripeRate calls a second for each merchant; 0 is off, and null suits the merchant's mode
     */
    public Gateways(
            Database database,
            Encryption encryption,
            InstantSource realTime,
            @Nullable URI stripeBase,
            @Nullable Integer stripeRate) {
        this.testJournal = new TestGatewayJournal(database);
        this.stripeRate = stripeRate;
        this.encryption = encryption;
        this.realTime = realTime;
        this.stripeBase = stripeBase == null
                ? Stripe.LIVE_API_BASE
                : stripeBase.toString().replaceAll("/+$", "");
    }

    public Gateway of(Merchant merchant) {
        return of(merchant, false);
    }

    /** For an attempt that a caller is waiting for: it goes ahead of the merchant's renewals. */
    public Gateway urgent(Merchant merchant) {
        return of(merchant, true);
    }

    @Override
    public void close() {
        testJournal.close();
        throttles.values().forEach(Throttle::close);
    }

    private Gateway of(Merchant merchant, boolean urgent) {
        return switch (merchant.gateway()) {
            case TEST -> new TestGateway(merchant.id(), testJournal);
            case STRIPE -> new StripeGateway(stripe(), merchant, throttle(merchant), urgent);
        };
    }

    /** Made on first use, since a node that has no Stripe merchant need not load the library. */
    private synchronized StripeGateway.Client stripe() {
        if (stripe == null) {
            Stripe.enableTelemetry = false;
            var client = new StripeClient(new LiveStripeResponseGetter(new StripeTransport()));
            stripe = new StripeGateway.Client(client.v1(), stripeBase, encryption, realTime);
        }
        return stripe;
    }

    private Throttle throttle(Merchant merchant) {
        int rate = requireNonNullElse(stripeRate, merchant.live() ? STRIPE_LIVE_RATE : STRIPE_TEST_RATE);
        return throttles.computeIfAbsent(merchant.id(), id -> new Throttle(rate));
    }
}
