/**
 * The RPCs for merchants, their API keys and dashboard sessions.
 *
 * <p>A key can't create a key with more scopes or a higher rate limit than its own, nor revoke one with more scopes.
 * A secret appears only in the reply that creates it. A live merchant has a real gateway and no test clock.
 */
@NullMarked
package dev.rondo.api.merchants;

import org.jspecify.annotations.NullMarked;
