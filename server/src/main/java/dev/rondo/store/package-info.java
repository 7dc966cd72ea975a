/**
 * All of the server's SQL, one sub-package for each subject. This package holds what they share, such as paging.
 *
 * <p>A statement names its merchant in every table and subquery. The exceptions are the operator's lists, look-ups by a
 * secret's hash, pollers and gauges. Generated records may be passed to the floors above; queries and conditions may
 * not.
 */
@NullMarked
package dev.rondo.store;

import org.jspecify.annotations.NullMarked;
