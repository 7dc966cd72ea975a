/**
 * The messages to customers, the reminders that will call for one, and how far each merchant's mail has read the log.
 *
 * <p>A message is inserted in the transaction that moves the cursor past its cause, under a key that names its occasion. So
 * nothing is missed, and nothing is written twice.
 */
@NullMarked
package dev.rondo.store.mail;

import org.jspecify.annotations.NullMarked;
