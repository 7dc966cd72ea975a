/** Merchants, their time and their keys. */
@NullMarked
package dev.rondo.store.merchants;

import org.jspecify.annotations.NullMarked;
