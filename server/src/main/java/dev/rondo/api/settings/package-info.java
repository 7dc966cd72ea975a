/** Serves a merchant's settings and its test clock. */
@NullMarked
package dev.rondo.api.settings;

import org.jspecify.annotations.NullMarked;
