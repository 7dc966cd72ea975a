/**
 * The rows of what subscribers begin for themselves: checkouts and their payment links, new cards, and requests that come
 * without a login. A checkout's row is locked before its customer's.
 */
@NullMarked
package dev.rondo.store.subscribers;

import org.jspecify.annotations.NullMarked;
