/**
 * The pages under {@code /pay} and {@code /portal}, which face the open internet. They have no script, and speak the visitor's
 * language. They hold no credential but the visitor's own token, so the server decides all that a visitor may do.
 */
@NullMarked
package dev.rondo.web.subscriber;

import org.jspecify.annotations.NullMarked;
