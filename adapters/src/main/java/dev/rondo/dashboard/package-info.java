/** The merchant's dashboard: pages rendered on the server, as a client of the RPCs. */
@NullMarked
package dev.rondo.dashboard;

import org.jspecify.annotations.NullMarked;
