/** Customers, with their cards and addresses. A customer's row is also the lock on that customer's books. */
@NullMarked
package dev.rondo.store.customers;

import org.jspecify.annotations.NullMarked;
