/** What work that runs beside the calls has in common: how it starts and stops, and its threads. */
@NullMarked
package dev.rondo.platform.threads;

import org.jspecify.annotations.NullMarked;
