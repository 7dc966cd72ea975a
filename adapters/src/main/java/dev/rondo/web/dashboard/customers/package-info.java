/** A customer's details, payment methods and credit. */
@NullMarked
package dev.rondo.web.dashboard.customers;

import org.jspecify.annotations.NullMarked;
