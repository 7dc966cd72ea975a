/**
 * What things cost and for how long: plans, seats, meters, coupons, and the calendar of periods. Prices stay exact
 * here; they are rounded when a line is made.
 */
@NullMarked
package dev.rondo.billing.pricing;

import org.jspecify.annotations.NullMarked;
