/** Serves invoices, credit notes and the journal. It reads requests and shows results; every amount comes from the rules. */
@NullMarked
package dev.rondo.api.invoices;

import org.jspecify.annotations.NullMarked;
