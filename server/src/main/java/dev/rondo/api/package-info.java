/**
 * The RPC services, one sub-package for each subject. A service reads a request, asks the floors below, and maps the
 * result to a proto.
 *
 * <p>There is no SQL here: rows come from {@code store}, for the caller's merchant only. A refusal of the billing rules
 * becomes an API error in one place, {@link dev.rondo.api.Refusals}.
 */
@NullMarked
package dev.rondo.api;

import org.jspecify.annotations.NullMarked;
