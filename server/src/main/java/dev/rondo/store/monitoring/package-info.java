/**
 * The queries behind the gauges of waiting work.
 *
 * <p>They only read, across all merchants, and use partial indexes so that a scrape stays cheap as the tables grow.
 */
@NullMarked
package dev.rondo.store.monitoring;

import org.jspecify.annotations.NullMarked;
