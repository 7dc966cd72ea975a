/**
 * The bottom floor: machinery that knows nothing of billing. This package makes ids and writes stored values; its
 * sub-packages hold the call pipeline, encryption, threads and monitoring.
 *
 * <p>Nothing here uses another floor. A new id begins with the real time at which it was made, which pruning and the
 * gateways rely on.
 */
@NullMarked
package dev.rondo.platform;

import org.jspecify.annotations.NullMarked;
