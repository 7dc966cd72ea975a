/**
 * The interface to the gateways that hold cards and move money, and the look-up of a merchant's gateway. The
 * implementations are in sub-packages, which only {@code app} knows.
 *
 * <p>Rondo sees tokens, never card numbers. An attempt's id is its idempotency key, so asking again never moves money
 * twice. A result that is not certain is reported as unknown, never guessed.
 */
@NullMarked
package dev.rondo.gateways;

import org.jspecify.annotations.NullMarked;
