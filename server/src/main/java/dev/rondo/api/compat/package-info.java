/** Manage and the recurring gift: two RPCs in the shapes of other published APIs, on the same subscriptions and rules. */
@NullMarked
package dev.rondo.api.compat;

import org.jspecify.annotations.NullMarked;
