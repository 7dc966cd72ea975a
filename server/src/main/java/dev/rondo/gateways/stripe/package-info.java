/**
 * Charges and refunds through Stripe. All of Stripe's rules are here: its units, currencies, minimums, decline codes,
 * keys and rate limits.
 *
 * <p>The same attempt always makes the same request under the same idempotency key. Once Stripe may have forgotten the
 * key, the attempt is looked up and never sent again. Stripe's error messages are not kept, since they may quote part
 * of a secret key.
 */
@NullMarked
package dev.rondo.gateways.stripe;

import org.jspecify.annotations.NullMarked;
