/** Serves invoices, and the corrections that a merchant makes to them. */
@NullMarked
package dev.rondo.api.invoices;

import org.jspecify.annotations.NullMarked;
