/**
 * The RPCs for what a merchant sells: plans, coupons and shipping options.
 *
 * <p>A plan or coupon is checked as a whole after every edit, so a stored one is always consistent. Subscriptions keep
 * the terms that they were sold, so an edit here changes none of them.
 */
@NullMarked
package dev.rondo.api.catalog;

import org.jspecify.annotations.NullMarked;
