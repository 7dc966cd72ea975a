/** The event log, and the webhook endpoints that receive it. */
@NullMarked
package dev.rondo.web.dashboard.events;

import org.jspecify.annotations.NullMarked;
