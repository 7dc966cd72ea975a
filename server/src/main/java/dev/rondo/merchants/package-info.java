/** Merchants, their time and their keys. */
@NullMarked
package dev.rondo.merchants;

import org.jspecify.annotations.NullMarked;
