/**
 * Hears from gateways, by polling and by webhook. Both only store hints, which are then followed one at a time by fetching what
 * they name, so events that repeat or come out of order change nothing twice.
 */
@NullMarked
package dev.rondo.api.news;

import org.jspecify.annotations.NullMarked;
