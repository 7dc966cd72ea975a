/**
 * The billing rules, as immutable values and pure functions. In go a customer's books, a command and an instant; out
 * come the next books, with their new documents and {@link dev.rondo.billing.Event}s, or a {@link
 * dev.rondo.billing.Refusal}. There is no clock, SQL, protobuf or network here, and no name here is ever stored.
 *
 * <p>Each floor uses only those before it: money, pricing, invoicing, receivables, and on top subscriptions and the
 * journal.
 */
@NullMarked
package dev.rondo.billing;

import org.jspecify.annotations.NullMarked;
