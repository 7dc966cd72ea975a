/**
 * What an invoice or a credit note says, in its buyer's language. The PDF and the e-invoices are both made from it, so
 * that they agree. It restates the amounts that it is given, and never changes a total.
 */
@NullMarked
package dev.rondo.documents.content;

import org.jspecify.annotations.NullMarked;
