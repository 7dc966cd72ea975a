/**
 * Finds the money that did not move, and that no dunning is after. The list is worked out from the books when it is
 * read, so an item leaves it as soon as its cause does. Only a dismissal is stored.
 */
@NullMarked
package dev.rondo.store.attention;

import org.jspecify.annotations.NullMarked;
