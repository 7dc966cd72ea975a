/**
 * Subscriptions, what waits for their next invoice, their usage, and the running totals of their revenue. A
 * subscription's {@code state} is all of it; its other columns only repeat what queries need.
 */
@NullMarked
package dev.rondo.store.subscriptions;

import org.jspecify.annotations.NullMarked;
