/**
 * The merchant's view of what subscribers get and do: payment links and checkouts, mail, disputes and cancellation requests.
 */
@NullMarked
package dev.rondo.web.dashboard.subscribers;

import org.jspecify.annotations.NullMarked;
