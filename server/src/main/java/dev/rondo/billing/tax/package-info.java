/**
 * Tax rates, and the arithmetic of tax on a list of amounts. Tax is rounded once for each rate, and a price that holds
 * its tax never moves. Which rates a document gets belongs to invoicing.
 */
@NullMarked
package dev.rondo.billing.tax;

import org.jspecify.annotations.NullMarked;
