/**
 * Documents as EN 16931 sees them, and its two syntaxes. Nothing is written for a document that lacks a detail which
 * the chosen profile asks for.
 */
@NullMarked
package dev.rondo.documents.einvoice;

import org.jspecify.annotations.NullMarked;
