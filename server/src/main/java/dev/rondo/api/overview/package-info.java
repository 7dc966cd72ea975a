/** A merchant's headline figures, read from the running tally so that their cost does not grow with its size. */
@NullMarked
package dev.rondo.api.overview;

import org.jspecify.annotations.NullMarked;
