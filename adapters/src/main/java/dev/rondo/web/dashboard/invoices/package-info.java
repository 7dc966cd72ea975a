/** Invoices and credit notes, and the forms that issue, collect and correct them. */
@NullMarked
package dev.rondo.web.dashboard.invoices;

import org.jspecify.annotations.NullMarked;
