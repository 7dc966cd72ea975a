/**
 * Stores and shows what the billing rules work on: subscriptions with their invoices, payments and closed usage. All
 * of it is loaded and saved in batches, and one request is a batch of one.
 */
@NullMarked
package dev.rondo.accounts;

import org.jspecify.annotations.NullMarked;
