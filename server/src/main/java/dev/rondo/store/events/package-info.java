/**
 * The event log. An event commits with the change that it tells of, and takes its sequence from a counter that stays
 * locked until then, so sequences have no gap and become visible in order.
 */
@NullMarked
package dev.rondo.store.events;

import org.jspecify.annotations.NullMarked;
