/** Shows a merchant the money that did not move and that no dunning is after, with what to do about it. */
@NullMarked
package dev.rondo.api.attention;

import org.jspecify.annotations.NullMarked;
