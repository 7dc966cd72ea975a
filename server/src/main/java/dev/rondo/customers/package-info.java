/** Customers, with their cards, addresses and credit. */
@NullMarked
package dev.rondo.customers;

import org.jspecify.annotations.NullMarked;
