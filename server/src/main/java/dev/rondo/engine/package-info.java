/**
 * Runs the billing rules against the database and the gateway: commands when a caller asks, and due steps when their
 * time comes. Any number of nodes may do so at once; row locks and leases share out the work.
 *
 * <p>The customer is the unit of consistency: whoever changes a customer's books holds that customer's row. A
 * transaction takes its locks in this order, and those of one kind in the order of their keys:
 *
 * <ol>
 *   <li>the idempotency record;
 *   <li>customers, which the workers never wait for, but pass over;
 *   <li>attempts, which a node that takes over leases locks with nothing else;
 *   <li>subscriptions, which usage intake shares, and locks with nothing else;
 *   <li>coupons;
 *   <li>the running totals of revenue;
 *   <li>the counters of invoices, credit notes and events.
 * </ol>
 *
 * No transaction is open while the gateway is called.
 */
@NullMarked
package dev.rondo.engine;

import org.jspecify.annotations.NullMarked;
