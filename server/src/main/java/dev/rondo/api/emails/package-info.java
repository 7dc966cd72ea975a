/**
 * Shows a merchant its mail, and what each kind looks like.
 */
@NullMarked
package dev.rondo.api.emails;

import org.jspecify.annotations.NullMarked;
