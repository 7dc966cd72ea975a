/** Serves the event log a page at a time, and gives each of the rules' events the form in which it is stored and sent. */
@NullMarked
package dev.rondo.api.events;

import org.jspecify.annotations.NullMarked;
