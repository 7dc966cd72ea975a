/**
 * What an operator sees of a node: its health, its metrics and its log.
 *
 * <p>Health is the same over HTTP and gRPC. Metrics need the admin token. Text from a user can't pass for a log entry.
 */
@NullMarked
package dev.rondo.platform.monitoring;

import org.jspecify.annotations.NullMarked;
