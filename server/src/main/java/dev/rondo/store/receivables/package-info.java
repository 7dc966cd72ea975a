/**
 * Invoices, credit notes, and the movements of money and credit. Rows of documents and movements are only ever inserted.
 * Only {@code receivable}, {@code attempt} and {@code credit_lot} are updated or deleted, under the customer's lock.
 */
@NullMarked
package dev.rondo.store.receivables;

import org.jspecify.annotations.NullMarked;
