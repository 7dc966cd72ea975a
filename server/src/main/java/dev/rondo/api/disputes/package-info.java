/**
 * Shows disputes, and takes the gateway's webhooks.
 */
@NullMarked
package dev.rondo.api.disputes;

import org.jspecify.annotations.NullMarked;
