package dev.rondo.app;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.delivery.mail.Smtp;
import dev.rondo.platform.encryption.Encryption;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.net.URI;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/**
 * What one node needs to start. A port of 0 takes any free one.
 *
 * @param rateLimit requests a second for a key with no limit of its own; 0 is off
 * @param stripeApiBase null is Stripe's own
 * @param stripeRateLimit calls a second for each merchant; 0 is off, and null is Stripe's own limit
 * @param viesUrl null never asks VIES
 * @param publicUrl null is the HTTP port's own address
 * @param smtp null sends no mail from this node
 */
@RecordBuilder
public record Config(
        String host,
        int port,
        int grpcPort,
        DatabaseUrl database,
        String adminToken,
        Encryption encryption,
        int rateLimit,
        boolean allowPrivateWebhooks,
        @Nullable URI stripeApiBase,
        @Nullable Integer stripeRateLimit,
        @Nullable URI viesUrl,
        @Nullable URI publicUrl,
        @Nullable Smtp smtp,
        InstantSource realTime)
        implements ConfigBuilder.With {

    @Override
    public String toString() {
        return "Config[" + host + ", " + database + "]";
    }
}
