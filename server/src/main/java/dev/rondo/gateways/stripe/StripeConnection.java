package dev.rondo.gateways.stripe;

import com.stripe.Stripe;
import com.stripe.StripeClient;
import com.stripe.net.LiveStripeResponseGetter;
import com.stripe.service.V1Services;
import dev.rondo.platform.threads.SharedThreads;
import java.net.URI;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** What all of a node's Stripe merchants share: the HTTP client, and the threads that wait for its answers. */
final class StripeConnection implements AutoCloseable {
    private static final int BACKGROUND_THREADS = 320;
    private static final int URGENT_THREADS = 64;

    static {
        Stripe.enableTelemetry = false;
    }

    final V1Services services;
    final String apiBase;
    final InstantSource realTime;
    private final SharedThreads background = new SharedThreads("gateway", BACKGROUND_THREADS);
    private final SharedThreads urgent = new SharedThreads("gateway", URGENT_THREADS);

    /** @param apiBase null for Stripe's own address */
    StripeConnection(@Nullable URI apiBase, InstantSource realTime) {

        this.services = new StripeClient(new LiveStripeResponseGetter(new StripeTransport())).v1();
        this.apiBase =
                apiBase == null ? Stripe.LIVE_API_BASE : apiBase.toString().replaceAll("/+$", "");
        this.realTime = realTime;
    }

    SharedThreads threads(boolean isUrgent) {
        return isUrgent ? urgent : background;
    }

    @Override
    public void close() {
        background.close();
        urgent.close();
    }
}
