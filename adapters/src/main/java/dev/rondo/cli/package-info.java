/** The commands that are clients of a running server, and the options and REST client that they share. */
@NullMarked
package dev.rondo.cli;

import org.jspecify.annotations.NullMarked;
