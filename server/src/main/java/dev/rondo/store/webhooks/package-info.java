/**
 * Posts events to merchants' own servers. Each endpoint follows the event log with a cursor, and one node at a time
 * takes a turn at it: it makes deliveries of new events, sends those that are due, and records how they went.
 */
@NullMarked
package dev.rondo.store.webhooks;

import org.jspecify.annotations.NullMarked;
