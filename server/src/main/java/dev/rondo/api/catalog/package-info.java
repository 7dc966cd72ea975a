/** What a merchant sells: plans, coupons and shipping options. */
@NullMarked
package dev.rondo.api.catalog;

import org.jspecify.annotations.NullMarked;
