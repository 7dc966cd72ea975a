package dev.rondo.gateways;

import dev.rondo.store.merchants.Merchant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds a merchant's gateway. That calls nothing remote, so it may be done inside a transaction. */
public final class Gateways implements AutoCloseable {
    private final GatewayProvider test;
    private final GatewayProvider stripe;

    public Gateways(GatewayProvider test, GatewayProvider stripe) {
        this.test = test;
        this.stripe = stripe;
    }

    public Gateway of(Merchant merchant) {
        return provider(merchant.gateway()).account(merchant, false);
    }

    /** For an attempt that a caller is waiting for: it goes ahead of the merchant's renewals. */
    public Gateway urgent(Merchant merchant) {
        return provider(merchant.gateway()).account(merchant, true);
    }

    /** As {@link GatewayProvider#checkSecret}, so not inside a transaction. */
    public void checkSecret(
            Merchant.GatewayType type, @Nullable String secret, boolean live, List<String> paidCharges) {
        provider(type).checkSecret(secret, live, paidCharges);
    }

    @Override
    public void close() {
        test.close();
        stripe.close();
    }

    private GatewayProvider provider(Merchant.GatewayType type) {
        return switch (type) {
            case TEST -> test;
            case STRIPE -> stripe;
        };
    }
}
