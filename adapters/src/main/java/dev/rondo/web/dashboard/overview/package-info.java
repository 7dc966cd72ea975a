/** The first page: recurring revenue, churn and the next renewals. */
@NullMarked
package dev.rondo.web.dashboard.overview;

import org.jspecify.annotations.NullMarked;
