/**
 * Puts messages to customers into words. The text is the message, and is what is stored. Its HTML is the same text, laid out.
 */
@NullMarked
package dev.rondo.mail;

import org.jspecify.annotations.NullMarked;
