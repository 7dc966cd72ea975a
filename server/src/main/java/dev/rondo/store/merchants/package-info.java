/**
 * The rows of merchants, their counters, API keys and sessions.
 *
 * <p>Only the hash of a key or token is stored, and a key's secret is unique across merchants. Counters have no gaps.
 * Every node refuses a revoked key within a second.
 */
@NullMarked
package dev.rondo.store.merchants;

import org.jspecify.annotations.NullMarked;
