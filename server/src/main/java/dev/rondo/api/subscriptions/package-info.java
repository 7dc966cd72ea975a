/** Serves subscriptions: reads each request into the terms of the billing rules, and hands it to the engine. */
@NullMarked
package dev.rondo.api.subscriptions;

import org.jspecify.annotations.NullMarked;
