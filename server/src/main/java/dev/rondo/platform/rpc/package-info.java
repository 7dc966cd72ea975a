/**
 * What every call goes through, over gRPC and REST alike: keys and scopes, the rate limit, validation, idempotency and
 * errors. Also what every service needs to read a request and fill a reply.
 *
 * <p>A service's method runs only after the call has passed admission, and never on a transport thread. An idempotency
 * record commits with the write that it guards, which is why this package keeps the SQL for that one table.
 */
@NullMarked
package dev.rondo.platform.rpc;

import org.jspecify.annotations.NullMarked;
