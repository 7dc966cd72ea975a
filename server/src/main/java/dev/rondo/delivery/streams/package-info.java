/** Each merchant's ordered log of changes, and the ways to read it. */
@NullMarked
package dev.rondo.delivery.streams;

import org.jspecify.annotations.NullMarked;
