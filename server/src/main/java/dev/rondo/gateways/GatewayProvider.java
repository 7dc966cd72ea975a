package dev.rondo.gateways;

import dev.rondo.store.merchants.Merchant;

/** One kind of gateway, holding what all of its merchants share on this node, such as threads and connections. */
public interface GatewayProvider extends AutoCloseable {
    /**
     * The merchant's account. Getting it makes no remote call.
     *
     * @param urgent whether a caller is waiting, in which case its requests go ahead of the merchant's renewals
     */
    Gateway account(Merchant merchant, boolean urgent);

    @Override
    void close();
}
