/**
 * What a customer owes for a subscription, and when: its life, its periods, changes of price, usage and dunning. It
 * hands drafts to receivables, and reacts to what becomes of them.
 *
 * <p>It keeps these invariants. No time and no unit of usage is billed twice. Money that was never paid never becomes
 * credit. A step happens as of the instant it was due, so one jump of the clock equals many small ones.
 */
@NullMarked
package dev.rondo.billing.subscriptions;

import org.jspecify.annotations.NullMarked;
