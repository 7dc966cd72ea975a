/**
 * The threading tools that the floors above share: background work, daemon threads, wake-ups and group commit.
 *
 * <p>Background work begins only when it is started, never in a constructor. A group commit never mixes merchants.
 */
@NullMarked
package dev.rondo.platform.threads;

import org.jspecify.annotations.NullMarked;
