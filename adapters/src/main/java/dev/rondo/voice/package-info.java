/**
 * How Rondo speaks to a merchant's customers, on pages and in mail: their language, and the merchant's colour.
 */
@NullMarked
package dev.rondo.voice;

import org.jspecify.annotations.NullMarked;
