/**
 * Starts, wires and stops a node, and holds the commands that work on the database directly: serve, backup and restore.
 *
 * <p>This is the only package that knows the adapters, or chooses between implementations. A node reports ready only
 * after its ports are open and its background work has started, and it closes the pool only after calls have drained.
 */
@NullMarked
package dev.rondo.app;

import org.jspecify.annotations.NullMarked;
