/** Configuration, and the wiring, starting and stopping of everything else. */
@NullMarked
package dev.rondo.app;

import org.jspecify.annotations.NullMarked;
