/** Invoices as printable pages. */
@NullMarked
package dev.rondo.pdf;

import org.jspecify.annotations.NullMarked;
