/**
 * The audit: queries for whatever in a merchant's books is not as it should be. They are plain SQL that shares no code,
 * and so no mistake, with what wrote the rows.
 */
@NullMarked
package dev.rondo.store.audit;

import org.jspecify.annotations.NullMarked;
