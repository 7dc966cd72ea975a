/**
 * The billing rules, as immutable values and pure functions. In go an {@link dev.rondo.billing.Account}, a command and
 * an instant; out comes the next account, with its new invoices and events, or a {@link dev.rondo.billing.Refusal}.
 * There is no clock, SQL, protobuf or network here.
 *
 * <p>A subscription and an invoice's lines are stored as JSON under the names of their record components, so renaming
 * one takes a migration.
 */
@NullMarked
package dev.rondo.billing;

import org.jspecify.annotations.NullMarked;
