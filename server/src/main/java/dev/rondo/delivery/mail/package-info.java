/**
 * Mail to customers. One reader turns the event log and the passing of time into stored messages, and another hands those to the
 * mail server. Billing waits for neither.
 *
 * <p>A message is written once for its occasion. It is sent at least once: a node that dies between the server's answer and its
 * own commit sends it again, under the same {@code Message-ID}.
 */
@NullMarked
package dev.rondo.delivery.mail;

import org.jspecify.annotations.NullMarked;
