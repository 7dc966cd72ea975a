/** Each merchant's ordered log of changes, and the ways to read it. */
@NullMarked
package dev.rondo.events;

import org.jspecify.annotations.NullMarked;
