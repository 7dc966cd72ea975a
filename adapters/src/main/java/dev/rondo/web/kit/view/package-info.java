/** What the templates draw: a page is a title and a few blocks. All text is plain, and the templates escape it. */
@NullMarked
package dev.rondo.web.kit.view;

import org.jspecify.annotations.NullMarked;
