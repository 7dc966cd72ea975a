/**
 * Runs the billing rules against the database and the gateway: commands when a caller asks, and due steps when their
 * time comes. Any number of nodes may do so at once; row locks and leases share out the work.
 */
@NullMarked
package dev.rondo.engine;

import org.jspecify.annotations.NullMarked;
