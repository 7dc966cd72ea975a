package dev.rondo.platform.rpc;

import java.util.UUID;

/**
 * What the token of a subscriber's link or portal session lets its holder reach.
 *
 * @param scope as the protos name it, such as {@code link:invoice}
 * @param subjectId the one record that it is for: a checkout, an invoice, a customer and so on
 */
public record Pass(String scope, UUID merchantId, UUID subjectId, String token) {
    @Override
    public String toString() {
        return "Pass[" + scope + ", " + subjectId + "]";
    }
}
