/**
 * Takes a visitor from a link to a subscription.
 *
 * <p>A checkout's row is locked, and names the one page of the gateway's that it waits for. The subscription is made in the
 * transaction that takes that page off the row, so a double click, a reload and a worker that comes at the same moment make one
 * between them. Nothing that a visitor sends sets a price: the amounts that they saw are only a ceiling.
 */
@NullMarked
package dev.rondo.api.checkout;

import org.jspecify.annotations.NullMarked;
