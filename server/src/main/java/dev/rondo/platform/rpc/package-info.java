/**
 * What every call goes through, over gRPC and REST alike: keys and scopes, the rate limit, validation, idempotency and
 * errors. Also what every service needs to read a request and to page a list.
 */
@NullMarked
package dev.rondo.platform.rpc;

import org.jspecify.annotations.NullMarked;
