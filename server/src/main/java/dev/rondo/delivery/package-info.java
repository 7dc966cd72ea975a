/**
 * The readers of the event log: streams and webhooks.
 *
 * <p>Each reader follows the log with a cursor of its own, after the commit. So a slow or broken receiver never delays
 * or fails the transaction that wrote an event.
 */
@NullMarked
package dev.rondo.delivery;

import org.jspecify.annotations.NullMarked;
