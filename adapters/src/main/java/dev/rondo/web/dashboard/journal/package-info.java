/** The merchant's double-entry journal, a range of days at a time. */
@NullMarked
package dev.rondo.web.dashboard.journal;

import org.jspecify.annotations.NullMarked;
