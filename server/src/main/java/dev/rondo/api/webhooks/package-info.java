/**
 * The RPCs for webhook endpoints and their deliveries.
 *
 * <p>Only a key that may read an endpoint's event types can create, change or delete it, so a webhook is no way around a
 * scope. A signing secret appears only in the reply that creates it.
 */
@NullMarked
package dev.rondo.api.webhooks;

import org.jspecify.annotations.NullMarked;
