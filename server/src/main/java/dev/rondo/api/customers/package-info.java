/** Serves customers, their payment methods and their credit. A card's number is refused before it can be stored or logged. */
@NullMarked
package dev.rondo.api.customers;

import org.jspecify.annotations.NullMarked;
