/** Customers, with their cards, addresses and credit. */
@NullMarked
package dev.rondo.store.customers;

import org.jspecify.annotations.NullMarked;
