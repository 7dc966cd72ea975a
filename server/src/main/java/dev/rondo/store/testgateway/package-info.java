/**
 * The test gateway's own record of the money that it moved.
 *
 * <p>There is one entry for each idempotency key, and it is never changed. No billing transaction writes here.
 */
@NullMarked
package dev.rondo.store.testgateway;

import org.jspecify.annotations.NullMarked;
