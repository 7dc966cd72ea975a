/** What the merchant sells: plans, coupons and shipping options. */
@NullMarked
package dev.rondo.web.dashboard.catalog;

import org.jspecify.annotations.NullMarked;
