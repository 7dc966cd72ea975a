package dev.rondo.gateways;

import dev.rondo.store.merchants.Merchant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One kind of gateway, holding what all of its merchants share on this node, such as threads and connections. */
public interface GatewayProvider extends AutoCloseable {
    /**
     * The merchant's account. Getting it makes no remote call.
     *
     * @param urgent whether a caller is waiting, in which case its requests go ahead of the merchant's renewals
     */
    Gateway account(Merchant merchant, boolean urgent);

    /**
     * Tries a secret before it is stored, and throws an {@code ApiException} if it won't do. It may make remote calls.
     *
     * @param paidCharges the gateway's ids for some of the merchant's charges, which the secret's account must know
     */
    void checkSecret(@Nullable String secret, boolean live, List<String> paidCharges);

    @Override
    void close();
}
