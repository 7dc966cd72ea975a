/**
 * Sends a merchant's events to its open gRPC and SSE streams, and schedules the pruning of old events and deliveries.
 *
 * <p>A stream gets every matching event after its cursor, once and in order, or else ends with an error. It holds at
 * most one page in memory, however slow its client is. Notifications between nodes only save time: polling makes up for
 * any that are lost.
 */
@NullMarked
package dev.rondo.delivery.streams;

import org.jspecify.annotations.NullMarked;
