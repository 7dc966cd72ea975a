/** Subscriptions: the list, signing up, and every change to one. */
@NullMarked
package dev.rondo.web.dashboard.subscriptions;

import org.jspecify.annotations.NullMarked;
