/** What an operator sees of a node: its health, its metrics and its log. */
@NullMarked
package dev.rondo.platform.monitoring;

import org.jspecify.annotations.NullMarked;
