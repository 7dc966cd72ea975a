/**
 * The rows of plans, coupons and shipping options.
 *
 * <p>Among one merchant's plans, and among its coupons, a code is unique without regard to case. A redemption locks its
 * coupon, so a limit on redemptions holds under concurrent requests.
 */
@NullMarked
package dev.rondo.store.catalog;

import org.jspecify.annotations.NullMarked;
