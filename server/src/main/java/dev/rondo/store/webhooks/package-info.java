/**
 * The rows of webhook endpoints and deliveries, the leases on endpoints, the schedule of retries, and when an
 * endpoint waits or is disabled.
 *
 * <p>An endpoint has at most one lease at a time, and only its holder advances the cursor or records attempts. A
 * delivery has a time for its next attempt exactly while it is pending. All times here are real time, never a test
 * clock's.
 */
@NullMarked
package dev.rondo.store.webhooks;

import org.jspecify.annotations.NullMarked;
