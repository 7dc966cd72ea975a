/**
 * What a customer owes and is owed: payments, credit, credit notes, write-offs and dunning. It knows nothing of
 * subscriptions, which look at what a step left behind and react to it.
 *
 * <p>It keeps these invariants. Every amount of an invoice is a sum of dated movements, and movements are only added.
 * Each change of an invoice's status or amounts has an event. An invoice has at most one attempt under way, and its
 * amounts stand still until that is answered. Money goes back once: credit notes, refunds and credit for unused time
 * all draw on what {@link dev.rondo.billing.receivables.Receivable#uncredited} says is left.
 */
@NullMarked
package dev.rondo.billing.receivables;

import org.jspecify.annotations.NullMarked;
