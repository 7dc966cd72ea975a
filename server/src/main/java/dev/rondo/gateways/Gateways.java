package dev.rondo.gateways;

import dev.rondo.store.merchants.Merchant;

/** Finds a merchant's gateway. That calls nothing remote, so it may be done inside a transaction. */
public final class Gateways implements AutoCloseable {
    private final GatewayProvider test;
    private final GatewayProvider stripe;

    public Gateways(GatewayProvider test, GatewayProvider stripe) {
        this.test = test;
        this.stripe = stripe;
    }

    public Gateway of(Merchant merchant) {
        return provider(merchant).account(merchant, false);
    }

    /** For an attempt that a caller is waiting for: it goes ahead of the merchant's renewals. */
    public Gateway urgent(Merchant merchant) {
        return provider(merchant).account(merchant, true);
    }

    @Override
    public void close() {
        test.close();
        stripe.close();
    }

    private GatewayProvider provider(Merchant merchant) {
        return switch (merchant.gateway()) {
            case TEST -> test;
            case STRIPE -> stripe;
        };
    }
}
