/**
 * The documents: invoices and credit notes, their lines and parties, and the discounts that shape a draft. Once issued,
 * a document never changes. What is paid on it belongs to receivables.
 */
@NullMarked
package dev.rondo.billing.invoicing;

import org.jspecify.annotations.NullMarked;
