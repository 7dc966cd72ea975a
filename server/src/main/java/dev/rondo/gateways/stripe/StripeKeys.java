package dev.rondo.gateways.stripe;

import com.stripe.exception.StripeException;
import dev.rondo.wire.ApiException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides whether a secret key will do, before it is stored. */
final class StripeKeys {
    private static final Logger LOG = LoggerFactory.getLogger(StripeKeys.class);
    private static final String FIELD = "gateway.secret_key";

    private StripeKeys() {}

    static String requireForm(@Nullable String key, boolean live) {
        String mode = live ? "live" : "test";
        if (key == null || !key.matches("[sr]k_" + mode + "_\\w+")) {
            throw ApiException.invalid(
                    FIELD, "must be a Stripe key that begins sk_%s_ or rk_%<s_ for a %<s merchant".formatted(mode));
        }
        return key;
    }

    /** Refuses a key only on Stripe's word. While Stripe can't be asked the key passes, and a bad one shows at its first charge. */
    static void check(StripeAccount account, String key, List<String> paidCharges) {
        try {
            account.signIn();
        } catch (StripeException e) {
            if (!conclusive(e)) {
                return;
            }
        }
        try {
            List<String> lacking = key.startsWith("rk_") ? account.lackingPermissions() : List.of();
            if (!lacking.isEmpty()) {
                throw ApiException.invalid(FIELD, "needs the Write permission for: " + String.join(", ", lacking));
            }
            if (!paidCharges.isEmpty() && !account.hasAny(paidCharges)) {
                throw ApiException.invalid(
                        FIELD, "belongs to another Stripe account than the one that took this merchant's payments");
            }
        } catch (StripeException e) {
            if (conclusive(e)) {
                throw ApiException.invalid(FIELD, "lacks a permission that Rondo needs");
            }
        }
    }

    /** Whether Stripe knows the key, and denied only this request. Throws if it doesn't know the key. */
    private static boolean conclusive(StripeException failure) {
        int status = StripeOutcomes.status(failure);
        if (status == 401) {
            throw ApiException.invalid(FIELD, "is not accepted by Stripe. It may be mistyped, expired or revoked");
        }
        if (status != 403) {
            LOG.warn("A Stripe key is taken untried, since Stripe gave no answer: {}", StripeOutcomes.code(failure));
        }
        return status == 403;
    }
}
