/**
 * What gateways have told of their own accord, and how far each has been asked. All times are real.
 */
@NullMarked
package dev.rondo.store.news;

import org.jspecify.annotations.NullMarked;
