/** Turns a page into a PDF: fonts, images and the Factur-X attachment. It fetches nothing, and knows no invoice. */
@NullMarked
package dev.rondo.documents.print;

import org.jspecify.annotations.NullMarked;
