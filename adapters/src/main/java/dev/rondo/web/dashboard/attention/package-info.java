/** The page of what needs a person. */
@NullMarked
package dev.rondo.web.dashboard.attention;

import org.jspecify.annotations.NullMarked;
