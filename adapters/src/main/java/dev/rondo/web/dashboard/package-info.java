/**
 * The merchant's dashboard: pages rendered on the server, as a client of the RPCs. Each subject has a package, which
 * uses {@code fragments}, {@code shell} and the kit, and never another subject.
 */
@NullMarked
package dev.rondo.web.dashboard;

import org.jspecify.annotations.NullMarked;
