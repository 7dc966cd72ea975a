/** Amounts, and the only two ways in which they lose precision: rounding once, and sharing a sum out whole. */
@NullMarked
package dev.rondo.billing.money;

import org.jspecify.annotations.NullMarked;
