/**
 * The SQL that the readers of the event log need beside the reads themselves: news of other nodes' events, and pruning.
 *
 * <p>Events are pruned only from the oldest end, so what remains of a merchant's log has no gap.
 */
@NullMarked
package dev.rondo.store.streams;

import org.jspecify.annotations.NullMarked;
